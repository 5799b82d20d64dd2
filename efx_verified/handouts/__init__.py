"""What an owner hands on: a workbook, a conference system's import, personal pages and a ballot."""

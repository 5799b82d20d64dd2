"""What the checker says to a certificate with a few places changed."""

from efx_verified import checker

from edits import edited


def rejection(certificate):
    try:
        return None if checker.check(certificate) else "no statement"
    except checker.Rejected as error:
        return str(error)


def assert_cases(certificate, cases):
    """`words` are part of the rejection, or None if the certificate holds."""
    for edits, words in cases:
        message = rejection(edited(certificate, edits))
        assert message is None if words is None else words in str(message), (edits, message)

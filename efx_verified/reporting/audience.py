"""Who can see what in each output. The command, the report and the app all say it in these words."""

SHOWS = {
    "certificate": "It holds everyone's values and conflicts, so send it only to those who may see them all.",
    "report": "It shows values of everyone, so send it only to those who may see them all.",
    "csv": "It shows who gets what, and no values.",
    "xlsx": "Its first sheet shows what each share means to its holder, and the summary names some conflicts "
    "and totals. The other lists show who gets what, and no values.",
    "export": "It shows who reviews what, and no bids.",
    "personal": "Each shows one person's own values and nobody else's. Send each to its owner alone.",
    "ballot": "It holds the list and no values. You will see every value in the files that come back.",
}

from riskcore.ui.evidence.page import show

show()

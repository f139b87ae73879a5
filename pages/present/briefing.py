from riskcore.ui.briefing.page import show

show()

from riskcore.ui.studies.page import show

show()

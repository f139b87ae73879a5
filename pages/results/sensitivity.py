from riskcore.ui.sensitivity.page import show

show()

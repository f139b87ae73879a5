from riskcore.ui.what_if.page import show

show()

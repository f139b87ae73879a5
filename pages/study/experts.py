from riskcore.ui.experts.page import show

show()

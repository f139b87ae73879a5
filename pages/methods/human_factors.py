from riskcore.ui.human_factors.page import show

show()

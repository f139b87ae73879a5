from riskcore.ui.data_and_uncertainty.page import show

show()

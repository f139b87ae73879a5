from riskcore.ui.aggregation_steps.page import show

show()

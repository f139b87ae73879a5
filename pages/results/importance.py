from riskcore.ui.importance.page import show

show()

from riskcore.ui.workshop.page import show

show()

from riskcore.ui.fire.page import show

show()

from riskcore.ui.capacity.page import show

show()

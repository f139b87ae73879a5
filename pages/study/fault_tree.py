from riskcore.ui.fault_tree.page import show

show()

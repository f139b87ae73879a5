from riskcore.ui.critical_paths.page import show

show()

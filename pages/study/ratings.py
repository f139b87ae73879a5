from riskcore.ui.ratings.page import show

show()

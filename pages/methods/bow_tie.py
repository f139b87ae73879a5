from riskcore.ui.bowtie.page import show

show()

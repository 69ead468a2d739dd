from .notebook import show as show
from .to_latex import latex as latex
from .writing import write_report as write_report

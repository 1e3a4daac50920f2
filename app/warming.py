"""Compile the kernels, or load them, before anybody waits: `python -m fishsim_app.warming`."""

from fishsim.analysis.lessons.production import production
from fishsim.analysis.outlook.answer import outlook
from fishsim.io.stocks.library import DEFAULT_STOCK, load_stock
from fishsim.model.scenario import Scenario


def compile_kernels() -> None:
    outlook(Scenario(load_stock(DEFAULT_STOCK)))
    production(runs=10)


if __name__ == "__main__":
    compile_kernels()

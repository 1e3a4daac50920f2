"""What a developer relies on: a rule is one module, and a year can be followed in plain Python."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from fishsim.common.settings import Number
from fishsim.model.management.rule import rule_settings
from fishsim.model.management.rules import RULE_TYPES
from tests.shared import ROOT

DOCUMENTED = (ROOT / "docs/architecture.md").read_text().split("```py\n")[1].split("```")[0]
NEW_RULE = """
import math
from ....common.settings import Number
from ..rule_type import Quantity, RuleType

class Cubic(RuleType):
    name, label, advises, sees_ssb = "cubic", "Cubic", Quantity.CATCH, True
    settings = {name: Number(1.0, name, "") for name in ("c0", "c1", "c2", "c3")}

    def parameters(self):
        return [self.number(name) for name in self.settings]

    @staticmethod
    def advise(seen, p):
        x = math.exp(math.log(seen.ssb / 400))
        return p[0] + p[1] * x + p[2] * x * x + p[3] * x * x * x
"""
PROGRAM = """
import json
from tests.engine.small_stock import one_future
from tests.engine.random_cases import RULES, random_scenario
from tests.engine.test_against_naive import assert_same_as_naive

for rule in RULES:
    assert_same_as_naive(random_scenario(0, rule, "ricker").replace({"runs": 1}))
rule = {"type": "cubic", "c0": 1, "c1": 2, "c2": 3, "c3": 4}
rules = rule, {"type": "surplus", "taken": 0.1, "reserve": 300}
futures = [one_future(rule=rule, recruitment={"model": "lognormal"}) for rule in rules]
print(json.dumps([future["catch"][0] for future in futures]))
"""


def test_a_new_rule_is_one_module_and_the_engine_runs_uncompiled(tmp_path):
    shutil.copytree(ROOT / "fishsim", tmp_path / "fishsim")
    (tmp_path / "fishsim/model/management/rules/cubic.py").write_text(NEW_RULE)
    (tmp_path / "fishsim/model/management/rules/surplus.py").write_text(DOCUMENTED)
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-W", "ignore", "-c", PROGRAM]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    # The SSB is 800.
    assert json.loads(done.stdout) == pytest.approx([1 + 2 * 2 + 3 * 4 + 4 * 8, 0.1 * 500])


def test_two_rules_share_a_setting_only_by_sharing_its_declaration():
    ices = RULE_TYPES["ices"]
    own = {"ftarget": Number(0.1, "Another F", "")}
    with pytest.raises(TypeError, match=r"rule\.ftarget is declared twice"):
        rule_settings(RULE_TYPES | {"other": type("Other", (ices,), {"settings": own})})

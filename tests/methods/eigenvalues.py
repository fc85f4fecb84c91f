"""OpenSees's own first period. It runs in a child process, like every use of the engine."""

import math

import numpy as np
from infillnet.methods.pushover.engine import load_engine
from infillnet.methods.pushover.fibre_model import FibreModel


class Eigenvalues:
    def __init__(self):
        self.ops = load_engine()

    def _period(self):
        return 2 * math.pi / math.sqrt(self.ops.eigen("-fullGenLapack", 1)[0])

    def of_fibre_model(self, case):
        """After gravity and a small push, which closes the struts and opens the cracks."""
        ops = self.ops
        model = FibreModel(ops, case)
        for (floor, line), weight in np.ndenumerate(case.structure.joint_weights_n):
            ops.mass(model.node(floor + 1, line), float(weight) / 9810, 1e-9, 1e-9)
        model.add_gravity()
        ops.system("FullGeneral")
        ops.test("NormDispIncr", 1e-6, 50)
        ops.algorithm("Newton")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        assert ops.analyze(1) == 0
        ops.loadConst("-time", 0.0)
        model.add_struts()
        model.add_lateral_load(1000.0)
        ops.integrator("DisplacementControl", model.node(case.structure.storeys, 0), 1, 0.18)
        assert ops.analyze(1) == 0
        return self._period()

    def of_elastic_frame(self, bays, bay, heights, masses, modulus, column, beam, strut_areas, wall_modulus):
        """`column` and `beam` are each an area and a second moment."""
        ops = self.ops
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.geomTransf("Linear", 1)
        ops.uniaxialMaterial("Elastic", 1, wall_modulus)
        tags = iter(range(1, 10_000))
        for floor, level in enumerate([0, *np.cumsum(heights).tolist()]):
            for line in range(bays + 1):
                node = 100 * floor + line + 1
                ops.node(node, float(bay * line), float(level))
                if not floor:
                    ops.fix(node, 1, 1, 1)
                    continue
                ops.mass(node, masses[floor - 1] / (bays + 1), 1e-9, 1e-9)
                ops.element("elasticBeamColumn", next(tags), node - 100, node, column[0], modulus, column[1], 1)
                if line:
                    ops.element("elasticBeamColumn", next(tags), node - 1, node, beam[0], modulus, beam[1], 1)
                if line and strut_areas[floor - 1]:
                    ops.element("Truss", next(tags), node - 1, node - 100, strut_areas[floor - 1], 1)
        return self._period()

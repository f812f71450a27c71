from .asymptotics import exact_asymptotics as exact_asymptotics
from .maps.involutions import rho as rho, sigma as sigma
from .maps.kmsw import to_orientation as to_orientation, to_walk as to_walk
from .maps.orientation import BipolarOrientation as BipolarOrientation
from .maps.triples import PathTriple as PathTriple
from .pictures.drawing import draw as draw, draw_counts as draw_counts
from .sampling.sample import sample as sample
from .walk import TandemWalk as TandemWalk
from .zero_drift import ZeroDriftWalk as ZeroDriftWalk

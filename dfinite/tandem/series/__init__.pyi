from .algebraic import (
    a_polynomial as a_polynomial,
    a_series as a_series,
    free_end_equation as free_end_equation,
    free_end_series as free_end_series,
    w_series as w_series,
)
from .closed_counts import (
    count_by_faces as count_by_faces,
    count_double_tandem as count_double_tandem,
)
from .one_dimension import first_passages as first_passages, meanders as meanders
from .quadrant import (
    by_kernel_root as by_kernel_root,
    by_orbit as by_orbit,
    by_steps as by_steps,
    kernel_root as kernel_root,
    marked_orientations as marked_orientations,
)

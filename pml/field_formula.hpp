// An incident field that a formula gives point by point.
#pragma once

#include <anechoic/core/vectors.hpp>
#include <anechoic/pml/injection_plane.hpp>

namespace anechoic::pml {

/// The Cartesian components of a field, which is their real part. With modes, θ runs from y to z.
using VectorFormula = std::function<vectors::ComplexVector(const vectors::Point&, double time)>;

/// Samples one component of a formula on a box of points with the given stagger. With modes it
/// gives the (x, r, θ) components on the box's real planes, and `highest_mode` is the highest
/// azimuthal mode of the formula's Cartesian components. 0 stands for a round beam along x, all of
/// which lies in mode 1.
Sampler sample_formula(VectorFormula formula, int component, const Grid& grid, const Box& box,
                       Stagger stagger, int highest_mode);

}  // namespace anechoic::pml

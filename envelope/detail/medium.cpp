#include <anechoic/envelope/detail/chain.hpp>
#include <anechoic/envelope/solver.hpp>
#include <stdexcept>

namespace anechoic::envelope::detail {
namespace {

template <class Real, class Transverse>
std::unique_ptr<Medium<Real>> make_for_geometry(const Domain& domain, double dt,
                                                const ByFace<pml::Profile>& profiles) {
  const Grid& grid = domain.grid();
  if (grid.cylindrical())
    return make_layered<Real, Geometry::azimuthal_modes, Transverse>(domain, dt, profiles);
  if (grid.dimensions() == 3)
    return make_layered<Real, Geometry::cartesian_3d, Transverse>(domain, dt, profiles);
  return make_layered<Real, Geometry::cartesian_2d, Transverse>(domain, dt, profiles);
}

}  // namespace

template <class Real>
std::unique_ptr<Medium<Real>> make_medium(const Domain& domain, double dt, const Options& options) {
  if (options.scheme == Scheme::staggered)
    return make_for_geometry<Real, Staggered<Real>>(domain, dt, options.profiles);
  for (int axis = 1; axis < 3; ++axis) {
    for (const int side : {low, high}) {
      const int cells = domain.face(axis, side).layer_cells;
      if (cells > 0 &&
          pml::stretch_at_depth(options.profiles[axis][side], cells / 2.0, cells).alpha == 0) {
        throw std::invalid_argument("the chain needs alpha > 0");
      }
    }
  }
  return make_for_geometry<Real, Chain<Real>>(domain, dt, options.profiles);
}

template std::unique_ptr<Medium<float>> make_medium(const Domain&, double, const Options&);
template std::unique_ptr<Medium<double>> make_medium(const Domain&, double, const Options&);

}  // namespace anechoic::envelope::detail

#include <anechoic/pml/couplings.hpp>

#include <stdexcept>

namespace anechoic::pml {
namespace {

constexpr FieldKind electric = FieldKind::electric;
constexpr FieldKind magnetic = FieldKind::magnetic;

/// The weight of the point at an offset in the stencil's bracket for the derivative along an axis.
double bracket(const StencilCoefficients& stencil, int axis, const Index& offset) {
  const auto second = [&](int along) {
    return offset[along] == 0 ? -2 : (std::abs(offset[along]) == 1 ? 1 : 0);
  };
  const auto alone = [&](int along) { return offset[along] == 0 ? 1 : 0; };
  const int b = (axis + 1) % 3;
  const int c = (axis + 2) % 3;
  return (alone(axis) + (axis == 0 ? stencil.along_x * second(0) : 0)) * alone(b) * alone(c) +
         alone(axis) * (stencil.across[axis][b] * second(b) * alone(c) +
                        stencil.across[axis][c] * alone(b) * second(c) +
                        stencil.diagonal[axis] * second(b) * second(c));
}

/// All that the push of one component of B reads, with the gains that it has in vacuum.
std::vector<Coupling> reads_of_faraday(const Domain& domain, double dt, int target) {
  const Grid& grid = domain.grid();
  const StencilCoefficients stencil = domain.stencil().coefficients(grid, dt);
  const int depth = grid.dimensions() == 3 ? 1 : 0;
  std::vector<Coupling> reads;
  for (const int turn : {1, 2}) {
    const int along = (target + turn) % 3;
    const bool azimuthal = along == 2 && grid.cylindrical();
    if (along >= grid.dimensions() && !azimuthal) continue;
    const int axis = azimuthal ? 1 : along;
    for_each_point({{-1, -1, -depth}, {3, 2, depth + 1}}, [&](const Index& offset) {
      const double behind = bracket(stencil, axis, offset);
      const double weight =
          azimuthal ? behind : bracket(stencil, axis, offset.moved(axis, -1)) - behind;
      if (weight == 0) return;
      Coupling& read =
          reads.emplace_back(Coupling{magnetic,
                                      target,
                                      {},
                                      electric,
                                      3 - target - along,
                                      offset,
                                      (turn == 1 ? -dt : dt) / grid.cell_size[axis] * weight});
      read.azimuthal = azimuthal;
      if (grid.cylindrical() && target == 0 && along == 1) read.curvature = offset[1] - 0.5;
    });
  }
  return reads;
}

/// Adds the couplings of Faraday's law with a stencil wider than Yee's, on a face with a layer.
void add_wide_couplings(std::vector<Coupling>& all, const Domain& domain, double dt, int axis,
                        int side, const Profile& profile) {
  const Grid& grid = domain.grid();
  const int node = side == low ? 0 : grid.cells[axis];
  for (int target = 0; target < 3; ++target) {
    const std::vector<Coupling> reads = reads_of_faraday(domain, dt, target);
    const Box targets = grid.closed_box(grid.stagger(magnetic, target));
    for (int index = node - 2; index <= node + 1; ++index) {
      const double depth = std::abs(index + (target == axis ? 0 : 0.5) - node);
      const bool inside = targets.contains(axis, index);
      const Stretch s = stretch_at_depth(profile, inside || target == axis ? 0 : depth,
                                         domain.face(axis, side).layer_cells);
      for (Coupling read : reads) {
        Box sources = grid.closed_box(grid.stagger(electric, read.source));
        for (int b = 0; b < 3; ++b) sources = sources.moved(b, -read.offset[b]);
        if (sources.contains(axis, index) == inside) continue;
        // A pair of points that straddles two faces belongs to that of the first axis.
        read.plane = domain.global().clipped(axis, index, index + 1);
        for (int b = 0; b < grid.dimensions(); ++b) {
          if (b == axis || domain.face(b, low).boundary == Boundary::periodic) continue;
          if (inside || b < axis) read.plane = read.plane.clipped(b, targets.lo[b], targets.hi[b]);
          if (!inside || b < axis) read.plane = read.plane.clipped(b, sources.lo[b], sources.hi[b]);
        }
        read.courant *= inside ? 1 : -1;
        read.stretch = s.kappa + s.sigma * dt / (2 + s.alpha * dt);
        if (!read.plane.empty()) all.push_back(read);
      }
    }
  }
}

}  // namespace

std::vector<Coupling> couplings_across(const Domain& domain, double dt, int axis, int side,
                                       const Profile& profile) {
  const Face& face = domain.face(axis, side);
  if (!face.absorbs())
    throw std::invalid_argument("a field enters only through a face that absorbs");
  const Grid& grid = domain.grid();
  const int node = side == low ? 0 : grid.cells[axis];
  const int outside = side == low ? -1 : 0;  // From the node to the half point outside it.
  const double courant = dt / grid.cell_size[axis];
  const auto by = [&](int cells) { return Index{}.moved(axis, cells); };
  // Across r, the components along x take the differences of r Bθ and r Eθ.
  const auto radial = [&](int target, double ratio) {
    return grid.cylindrical() && axis == 1 && target == 0 ? ratio : 1;
  };
  const bool wide = domain.stencil().kind() != Stencil::yee && !face.radiates();
  std::vector<Coupling> all;
  // Two pairs of components carry energy through the face.
  for (const int pair : {1, 2}) {
    const int e = (axis + pair) % 3;
    const int b = 3 - axis - e;
    const double inflow = (side == low) == (pair == 1) ? courant : -courant;
    const Box nodes =
        intersection(grid.closed_box(grid.stagger(electric, e)).plane(axis, node), domain.global());
    if (face.radiates()) {
      // What the wall would absorb of the incident field is given back.
      for (const double delay : {-dt / 2, dt / 2})
        all.push_back({electric, e, nodes, electric, e, by(0), courant, 1, 1, delay});
      for (const int half : {0, -1}) {
        all.push_back({electric, e, nodes, magnetic, b, by(half), inflow,
                       radial(e, 1 + (half + 0.5) / node)});
      }
      continue;
    }
    const Stretch s = stretch_at_depth(profile, 0.5, face.layer_cells);
    all.push_back(
        {electric, e, nodes, magnetic, b, by(outside), inflow, radial(e, 1 + 0.5 / node)});
    if (wide) continue;
    all.push_back({magnetic, b, nodes.moved(axis, outside), electric, e, by(-outside), inflow,
                   radial(b, node / (node + 0.5)), s.kappa + s.sigma * dt / (2 + s.alpha * dt)});
  }
  if (wide) add_wide_couplings(all, domain, dt, axis, side, profile);
  return all;
}

}  // namespace anechoic::pml

#include <anechoic/attached/detail/coasting_deposit.hpp>
#include <anechoic/attached/detail/continued_plasma.hpp>
#include <anechoic/attached/detail/require.hpp>
#include <sstream>

namespace anechoic::attached::detail {
namespace {

double mean_variance(const ParticleShape& shape, int axis) {
  return (shape.order + 1) / 12.0 + shape.filter[axis] / 4.0;
}

/// c Δ² for ε, along the axis of the finest cells, which is the way of the light. Particles do not
/// answer the shortest waves, so hosts step at the vacuum's limit. With more than dt²/4 the fluid
/// may.
double smoothed_area(const Grid& grid, double dt, const ParticleShape& shape) {
  if (shape.order == 0) return 0;
  double least = HUGE_VAL;
  for (int axis = 0; axis < grid.dimensions(); ++axis)
    least = std::min(least, mean_variance(shape, axis) * std::pow(grid.cell_size[axis], 2));
  return std::max(least, 0.3 * dt * dt);
}

/// The highest n with n + K²/ε ≤ 4/dt², where K is the mesh's largest wavenumber.
double stable_density(const Setup& setup, const ParticleShape& shape) {
  const double spare = std::max(0.0, setup.stencil.density_limit(setup.grid, setup.dt));
  const double area = smoothed_area(setup.grid, setup.dt, shape);
  if (area == 0) return spare;
  const double half = 2 / (setup.dt * setup.dt) - 0.5 / area;
  constexpr double largest_share = 1.1;
  return (half + std::sqrt(half * half + spare / area)) / largest_share;
}

/// The physical points of one component of E that lie on no face with a layer.
Box off_faces(const Domain& domain, int component) {
  Box box = domain.grid().box();
  for (int axis = 0; axis < domain.grid().dimensions(); ++axis)
    box.lo[axis] = axis != component && domain.face(axis, low).layer_cells > 0 ? 1 : 0;
  return box;
}

template <class Real, bool Multiplies>
struct ScaleByPermittivity {
  static constexpr bool merges = true;
  Array<Real> e;
  Array<Real> density;
  Real area;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    const Real permittivity = 1 + area * density(p);
    e(p) = Multiplies ? e(p) * permittivity : e(p) / permittivity;
  }
};

/// Lets the update act on ε E.
template <class Real>
class Permittivity : public Term<Real> {
 public:
  Permittivity(State<Real> densities, double area)
      : densities_(std::move(densities)), area_(static_cast<Real>(area)) {}

  void before_e(const Stage<Real>& stage) override { plan<true>(stage); }
  void after_e(const Stage<Real>& stage) override { plan<false>(stage); }

 private:
  template <bool Multiplies>
  void plan(const Stage<Real>& stage) const {
    for (int c = 0; c < 3; ++c) {
      const Field<Real>& density = *densities_[c];
      const bool one_plane = density.global().extent(2) == 1;
      stage.schedule.add(
          "anechoic::attached::permittivity", stage.box,
          ScaleByPermittivity<Real, Multiplies>{
              stage.e[c], one_plane ? density.array().repeated(2) : density.array(), area_});
    }
  }

  State<Real> densities_;
  Real area_;
};

/// Of a uniform flow along a face's normal, the part that the particles inside deposit so many
/// cells and a half beyond it.
double flow_beyond(const ParticleShape& shape, int axis, int cells) {
  constexpr int face = track_points / 2;
  const ShapeFactors<double> last(face, shape.order, shape.filter[axis]);
  double tail = 0;
  for (int node = face + cells + 1; node < track_points; ++node) tail += last.at[node];
  return tail;
}

/// The physical cell that is nearest to an index. With modes it lies in plane 0.
Index nearest_cell(const Grid& grid, Index p) {
  for (int axis = 0; axis < 3; ++axis)
    p[axis] = axis < grid.dimensions() ? std::clamp(p[axis], 0, grid.cells[axis] - 1) : 0;
  return p;
}

}  // namespace

pml::Density fluid_share(const Domain& domain, double dt, const ParticleShape& shape) {
  const Grid& grid = domain.grid();
  // What the trapezoidal rule lacks, with the part of the smoothing that ε leaves, for particles
  // half a cell apart.
  std::array<double, 3> moved{};
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    const double in_permittivity =
        smoothed_area(grid, dt, shape) / std::pow(grid.cell_size[axis], 2);
    moved[axis] = (1.0 / 3 + 1.0 / 24 - mean_variance(shape, axis) + in_permittivity) / 4;
  }
  std::array<std::array<double, track_points / 2>, 3> tails{};
  // A window would carry a fluid inside its ends along, so there the fluid begins sharply.
  for (int axis = domain.frame() == Frame::moving ? 1 : 0; axis < grid.dimensions(); ++axis) {
    for (int cells = 0; cells < track_points / 2; ++cells)
      tails[axis][cells] = flow_beyond(shape, axis, cells);
  }
  return [=](const Index& p, Stagger stagger) {
    double of_particles = 1;
    for (int axis = 0; axis < grid.dimensions(); ++axis) {
      const int position = 2 * p[axis] + (has(stagger, axis) ? 1 : 0);
      const int side = position < grid.cells[axis] ? low : high;
      const int depth = side == low ? -position : position - 2 * grid.cells[axis];
      if (domain.face(axis, side).layer_cells == 0) continue;
      if (has(stagger, axis)) {
        const double tail = tails[axis][std::min(std::abs(depth), track_points - 1) / 2];
        of_particles *= depth > 0 ? tail : 1 - tail;
      } else if (depth >= 0) {
        of_particles *= depth == 0 ? 0.5 + moved[axis] : (depth == 2 ? -moved[axis] : 0);
      }
    }
    return 1 - of_particles;
  };
}

template <class Real>
std::shared_ptr<pml::Plasma<Real>> add_fluid(anechoic::Maxwell<Real>& solver,
                                             const ByFace<pml::Profile>& profiles,
                                             const ParticleShape& shape) {
  auto fluid = std::make_shared<pml::Plasma<Real>>(
      solver.domain(), solver.dt(), profiles,
      shape.order > 0 ? pml::Fluid::everywhere : pml::Fluid::in_layers);
  solver.add(fluid);
  if (shape.order > 0) {
    solver.add(std::make_shared<Permittivity<Real>>(
        fluid->densities(), smoothed_area(solver.domain().grid(), solver.dt(), shape)));
  }
  return fluid;
}

template <class Real>
ContinuedPlasma<Real>::ContinuedPlasma(const Shell<Real>& shell, const MaxwellOptions& options)
    : shell_(shell), shape_(options.shape), conditions_(options.plasma_conditions) {
  if (shell.setup().window_velocity > 0)
    conditions_.window_velocity = shell.setup().window_velocity;
}

template <class Real>
void ContinuedPlasma<Real>::add_box(const std::optional<HostArray<Real>>& density) {
  const Domain domain = shell_.on_box(static_cast<int>(arrays_.size()));
  auto& array = arrays_.emplace_back();
  if (!density) return;
  const Box cells = domain.grid().cylindrical() ? domain.owned().plane(2, 0) : domain.owned();
  array.emplace("density", domain.on_box(cells), only(domain.grid().dimensions()) - 1, *density,
                shell_.setup().arrays_on_host, 1, 0, 0);
}

template <class Real>
void ContinuedPlasma<Real>::set(const Execution& execution, const pml::Density& density) {
  // Every point of a layer asks for its face's value, and a host's function may be slow.
  std::map<std::array<int, 4>, double> known;
  const pml::Density remembered = [&](const Index& p, Stagger stagger) {
    const auto [place, is_new] = known.try_emplace({p[0], p[1], p[2], stagger});
    if (is_new) place->second = density(p, stagger);
    return place->second;
  };
  set_slabs(execution, std::vector(fluids_.size(), remembered));
}

template <class Real>
void ContinuedPlasma<Real>::read(const Execution& execution) {
  const Grid& grid = shell_.setup().grid;
  std::vector<pml::Density> densities;
  on_all_ranks(shell_.setup().ranks, [&] {
    for (const Region& slab : shell_.slabs()) {
      require(arrays_[slab.box].has_value(), "a box at a layer lacks its array of the density");
      Box cells{nearest_cell(grid, slab.points.lo), slab.points.hi};
      for (int axis = 0; axis < 3; ++axis) --cells.hi[axis];
      cells.hi = nearest_cell(grid, cells.hi);
      for (int axis = 0; axis < 3; ++axis) ++cells.hi[axis];
      densities.emplace_back([&grid, cells, values = arrays_[slab.box]->read(execution, cells)](
                                 const Index& p, Stagger /*stagger*/) {
        return values[offset_in(cells, nearest_cell(grid, p))];
      });
    }
  });
  set_slabs(execution, densities);
}

// The collisions in a layer depend on the extremes of the density over all slabs, which the first
// round finds.
template <class Real>
void ContinuedPlasma<Real>::set_slabs(const Execution& execution,
                                      const std::vector<pml::Density>& densities) {
  const Setup& setup = shell_.setup();
  const pml::Density share =
      shape_.order > 0 ? fluid_share(shell_.domain(), setup.dt, shape_) : nullptr;
  const double limit = stable_density(setup, shape_);
  Numbers extremes;
  const auto take_in = [&](const Numbers& more) {
    extremes.resize(std::max(extremes.size(), more.size()), -HUGE_VAL);
    for (std::size_t n = 0; n < more.size(); ++n) extremes[n] = std::max(extremes[n], more[n]);
    return extremes;
  };
  on_all_ranks(setup.ranks, [&] {
    for (std::size_t slab = 0; slab < fluids_.size(); ++slab) {
      const auto checked = [&](const Index& p, Stagger stagger) {
        const double density = densities[slab](p, stagger);
        if (!(density > limit * (1 + 1e-9))) return density;
        std::ostringstream text;
        text << "the plasma on a face has (wp/c)^2 = " << density
             << ", but the time step is stable only up to " << limit << "; shorten the step";
        throw std::invalid_argument(text.str());
      };
      fluids_[slab]->set_density(execution, checked, take_in, conditions_, share);
    }
  });
  for (const Numbers& theirs : all_gather(setup.ranks, extremes)) take_in(theirs);
  const auto none = [](const Box& /*box*/, Stagger /*stagger*/) { return pml::DensityRange{}; };
  // Plasma takes a velocity of 0 for a box at rest.
  const double velocity = setup.moving ? std::max(conditions_.window_velocity, 0.1) : 0;
  for (const auto& fluid : fluids_) fluid->set_collisions(execution, none, velocity, take_in);
}

template <class Real>
void ContinuedPlasma<Real>::plan_shift(int slab, Schedule& schedule) const {
  if (shape_.order == 0) return;
  const Domain& domain = shell_.domain();
  const int front = domain.grid().cells[0];
  schedule.begin_pass({});
  for (int c = 0; c < 3; ++c)
    fluids_[slab]->state()[c]->plan_clear(schedule, off_faces(domain, c).plane(0, front));
}

template std::shared_ptr<pml::Plasma<float>> add_fluid(anechoic::Maxwell<float>&,
                                                       const ByFace<pml::Profile>&,
                                                       const ParticleShape&);
template std::shared_ptr<pml::Plasma<double>> add_fluid(anechoic::Maxwell<double>&,
                                                        const ByFace<pml::Profile>&,
                                                        const ParticleShape&);
template class ContinuedPlasma<float>;
template class ContinuedPlasma<double>;

}  // namespace anechoic::attached::detail

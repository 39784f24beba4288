// A particle-in-cell host. It owns E, B and J, and reaches the solver through public headers only.
#include <anechoic/apps/models/maxwell_model.hpp>
#include <anechoic/apps/pic/species.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <anechoic/pml/maxwell.hpp>

namespace anechoic::app {
namespace {

/// Slabs along x.
Domain slab_domain(const Setup& setup) {
  const Index ranks{setup.ranks.size(), 1, 1};
  if (setup.settings.ranks && !(*setup.settings.ranks == ranks)) {
    throw InputError("parallel.ranks: particles are shared out along x only; remove the key");
  }
  const Domain whole(setup.settings.grid, setup.settings.maxwell->faces);
  if (whole.global().extent(0) / ranks[0] < pic::ghosts) {
    throw InputError(text("grid.cells: particles need ", pic::ghosts,
                          " cells along x for each rank; use more cells or fewer ranks"));
  }
  return {whole.grid(), setup.settings.maxwell->faces, setup.ranks.partition(ranks)};
}

/// A base of the model, so that it exists before the solver that works in it.
struct OwnArrays {
  explicit OwnArrays(const Setup& setup)
      : domain(slab_domain(setup)),
        fields("fields", 6, domain, setup.ranks),
        current("current", 3, domain, setup.ranks),
        density("charge", 1, domain, setup.ranks) {}

  Maxwell<double> make_solver(const Setup& setup) const {
    HostFields<double> host{};
    for (int c = 0; c < 3; ++c) {
      host.e[c] = fields.host_array(c);
      host.b[c] = fields.host_array(3 + c);
    }
    return pml::make_solver<double>(domain, setup.settings.dt, profiles_of(setup.layers, "maxwell"),
                                    host);
  }

  Domain domain;
  pic::Mesh fields;
  pic::Mesh current;
  pic::Mesh density;
};

/// What flows beyond the physical cells is dropped, and its charge stays behind on the face.
class ParticleCurrent : public Term<double> {
 public:
  ParticleCurrent(const Grid& grid, const pic::Mesh& current) : grid_(grid), current_(current) {}

  void after_e(const Stage<double>& stage) override {
    for (int c = 0; c < 3; ++c) {
      plan_current(stage, grid_, c, current_.array(c),
                   grid_.closed_box(grid_.stagger(FieldKind::electric, c)), 1);
    }
  }

 private:
  Grid grid_;
  const pic::Mesh& current_;
};

class PicModel : private OwnArrays, public MaxwellModel<double> {
 public:
  explicit PicModel(const Setup& setup)
      : OwnArrays(setup), MaxwellModel(setup, make_solver(setup)) {
    solver_.add(std::make_shared<ParticleCurrent>(settings_.grid, current));
    for (const pic::Population& one : settings_.species)
      species_.emplace_back(one, species_.size(), domain, ranks_);
  }

  void start() override {
    MaxwellModel::start();
    initial_residual_ = gauss_residual();
  }

  void advance(std::int64_t steps) override {
    for (std::int64_t step = 0; step < steps; ++step) {
      prepare_step();
      solver_.advance_b(execution_, Push::first_half);
      fields.fill_ghosts(execution_);
      current.clear(execution_);
      for (pic::Species& one : species_)
        one.advance(execution_, fields, current,
                    {settings_.maxwell->background_e, settings_.maxwell->background_b},
                    settings_.dt);
      current.fold_ghosts(execution_);
      solver_.advance_b(execution_, Push::second_half);
      solver_.advance_e(execution_);
    }
  }

  std::vector<Scalar> scalars() override {
    std::vector<Scalar> row = MaxwellModel::scalars();
    double count = 0;
    double energy = 0;
    for (const pic::Species& one : species_) {
      count += static_cast<double>(one.count());
      energy += one.kinetic_energy(execution_);
    }
    const std::vector<double> residual = gauss_residual();
    double drift = 0;
    for (std::size_t n = 0; n < residual.size(); ++n)
      drift = std::max(drift, std::abs(residual[n] - initial_residual_[n]));
    row.insert(row.end(), {{"particles", ranks_.sum(count)},
                           {"kinetic_energy", ranks_.sum(energy)},
                           {"gauss_error", ranks_.max(drift)}});
    return row;
  }

  void extend_dump(const io::Node& file, const io::Node& iteration,
                   const DumpSeries& series) override {
    file.set("particlesPath", std::string("particles/"));
    const io::Node particles = iteration.add_group("particles");
    for (const pic::Species& one : species_)
      one.write(particles, settings_.units, settings_.dt, series.convention);
  }

 private:
  std::vector<double> charge(const Box& nodes) override {
    density.clear(execution_);
    for (const pic::Species& one : species_) one.deposit_charge(execution_, density);
    density.fold_ghosts(execution_);
    std::vector<double> values =
        Field<double>("charge", domain, {domain.global()}, density.host_array(0))
            .read(execution_, nodes);
    const std::vector<double> given = MaxwellModel::charge(nodes);
    for (std::size_t n = 0; n < values.size(); ++n) values[n] += given[n];
    return values;
  }

  /// div E − ρ on the nodes inside the faces. At the start it is the charge of an unseen
  /// background.
  std::vector<double> gauss_residual() {
    const Grid& grid = settings_.grid;
    Box nodes = grid.box();
    for (int axis = 0; axis < grid.dimensions(); ++axis)
      nodes.lo[axis] = domain.face(axis, low).boundary == Boundary::periodic ? 0 : 1;
    nodes = intersection(nodes, domain.owned());
    std::vector<double> residual = charge(nodes);
    fields.fill_ghosts(execution_);
    execution_.fence();
    const pic::MeshAccess& mesh = fields.access();
    const auto e = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace{}, mesh.values);
    const auto at = [&](int c, const Index& p) {
      return e(mesh.local(0, p[0]), c, mesh.local(1, p[1]), mesh.local(2, p[2]));
    };
    auto value = residual.begin();
    for_each_point(nodes, [&](const Index& p) {
      *value = -*value;
      for (int c = 0; c < grid.dimensions(); ++c)
        *value += (at(c, p) - at(c, p.moved(c, -1))) / grid.cell_size[c];
      ++value;
    });
    return residual;
  }

  std::vector<pic::Species> species_;
  std::vector<double> initial_residual_;
};

}  // namespace

std::unique_ptr<Model> make_pic_model(const Setup& setup) {
  return std::make_unique<PicModel>(setup);
}

}  // namespace anechoic::app

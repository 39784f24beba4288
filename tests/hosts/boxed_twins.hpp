// A host with any stencil, whose boxes can be cut anew, beside the native solver.
#pragma once

#include <anechoic/attached/maxwell.hpp>
#include <anechoic/pml/moving_layers.hpp>
#include <list>

#include "hosts/mock_host.hpp"

namespace anechoic::test {

/// Ranks that share cores are slow, so they take only the hardest cases.
inline bool on_several_ranks() { return mpi::Communicator().size() > 1; }

/// Large enough for a rim of particles to leave the host some cells of its own.
inline attached::Setup roomy_setup(Geometry geometry, const Stencil& stencil = {}) {
  attached::Setup setup = small_setup(geometry, false);
  setup.grid.cells = {10, 9, geometry == Geometry::cartesian_3d ? 8 : 1};
  setup.grid.cell_size[2] = 1.1;
  setup.stencil = stencil;
  return setup;
}

/// The host's arrays on one way of cutting the grid. Its J is 0.
class BoxedHost {
 public:
  static constexpr int ghosts = 3;

  BoxedHost(const attached::Setup& setup, const Domain& domain, Axes cut)
      : fields(6, SpreadField(domain, ghosts)) {
    for (const Box& box : own_boxes(setup.grid, cut)) {
      const Box held = attached::detail::grown(box, ghosts, setup.grid);
      const auto allocate = [&] {
        double* const data = memory_.emplace_back("host", held.volume()).data();
        return HostArray<double>{
            data, held.lo, detail::extents(held), {held.plane(0, 0).volume(), held.extent(2), 1}};
      };
      const HostFields<double> host{{allocate(), allocate(), allocate()},
                                    {allocate(), allocate(), allocate()}};
      boxes.push_back({box, host.e, host.b, {{allocate(), allocate(), allocate()}}});
      auto& solver = solvers.emplace_back(
          any_solver(bare_box(setup.grid, box).with(setup.stencil), setup.dt, {}, host));
      for (int n = 0; n < 6; ++n) fields[n].add(box, solver.state()[n]->array());
    }
  }

  void exchange(int shift = 0) const {
    for (const SpreadField& field : fields) field.exchange(shift);
  }

  std::vector<attached::MaxwellBox<double>> boxes;
  std::list<Maxwell<double>> solvers;
  std::vector<SpreadField> fields;

 private:
  std::list<detail::Buffer<double>> memory_;
};

/// Add the native solver's other terms before attach().
class BoxedTwins {
 public:
  BoxedTwins(const attached::Setup& given, Axes cut)
      : setup(given),
        domain(Domain(setup.grid, setup.faces, {}, setup.moving ? Frame::moving : Frame::fixed)
                   .with(setup.stencil)),
        native(any_solver(domain, setup.dt, setup.profiles)),
        host(std::make_unique<BoxedHost>(setup, domain, cut)) {
    for (int n = 0; n < 6; ++n) {
      const Stagger stagger = setup.grid.stagger(n < 3 ? electric : magnetic, n % 3);
      fill_scattered(*native.state()[n], host->fields[n], setup.grid.closed_box(stagger), n);
    }
    host->exchange();
    if (setup.window_velocity == 0) return;
    ends_ = std::make_shared<pml::MovingLayers<double>>(native, setup.window_velocity);
    native.add(ends_);
  }

  void attach() {
    layers.emplace(setup, host->boxes, options);
    if (setup.moving) window_.emplace(domain, native.state());
  }

  void push_b(Push push) {
    native.advance_b(Execution{}, push);
    for (auto& solver : host->solvers) solver.advance_b(Execution{}, push);
    layers->advance_b(Execution{}, push);
    host->exchange();
  }

  void push_e() {
    native.advance_e(Execution{});
    for (auto& solver : host->solvers) solver.advance_e(Execution{});
    layers->advance_e();
    host->exchange();
  }

  void shift() {
    if (ends_ && !ends_->moving()) {
      ends_->restore_gauss_law(Execution{});
      ends_->set_moving(true);
      last_shift_ = static_cast<double>(native.steps_done()) * setup.dt;
    } else if (ends_) {
      last_shift_ += setup.grid.cell_size[0] / setup.window_velocity;
    }
    Schedule schedule(domain);
    window_->plan_shift(schedule, Execution{},
                        ends_ ? ends_->plan_shift(schedule) : std::vector<Repeated<double>>{});
    schedule.run(Execution{});
    if (ends_) ends_->set_last_shift(last_shift_);
    host->exchange(1);
    layers->shift();
    host->exchange();
  }

  void stop_window() {
    if (ends_) ends_->set_moving(false);
    layers->stop_window();
  }

  /// Moves the host's cells to other boxes, and the layers after them.
  void cut_anew(Axes cut, bool by_restart) {
    const Values saved = layers->save();
    auto moved = std::make_unique<BoxedHost>(setup, domain, cut);
    for (int n = 0; n < 6; ++n) {
      const Values all = host->fields[n].gather();
      const Box cells = setup.grid.box();
      moved->fields[n].write(cells, [&](const Index& p) { return all[offset_in(cells, p)]; });
    }
    moved->exchange();
    if (by_restart) {
      layers.emplace(setup, moved->boxes, options);
      layers->restore(saved);
    } else {
      layers->set_boxes(moved->boxes);
    }
    host = std::move(moved);
  }

  double error() {
    double largest = 0;
    double size = 0;
    for (int n = 0; n < 6; ++n) {
      const Values theirs = native.state()[n]->read(Execution{}, setup.grid.box());
      largest = std::max(largest, distance(host->fields[n].gather(), theirs));
      size = std::max(size, peak(theirs));
    }
    REQUIRE(size > 0.05);
    return largest / size;
  }

  attached::Setup setup;
  Domain domain;
  Maxwell<double> native;
  std::unique_ptr<BoxedHost> host;
  attached::MaxwellOptions options;
  std::optional<attached::Maxwell<double>> layers;

 private:
  std::shared_ptr<pml::MovingLayers<double>> ends_;
  std::optional<Window<double>> window_;
  double last_shift_ = 0;
};

inline Stencil stencil_number(int number) {
  if (number < Stencil::custom) return static_cast<Stencil::Kind>(number);
  return Stencil(
      {-0.04, {{{0, 0.05, 0.03}, {0.1, 0, 0.02}, {0.08, 0.04, 0}}}, {0.004, 0.002, 0.003}});
}

}  // namespace anechoic::test

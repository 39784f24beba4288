#include <algorithm>
#include <anechoic/am_modes/maxwell.hpp>
#include <anechoic/attached/detail/currents.hpp>
#include <anechoic/attached/detail/profiles.hpp>
#include <anechoic/attached/maxwell.hpp>
#include <anechoic/core/detail/yee/time_step.hpp>
#include <anechoic/pml/maxwell.hpp>
#include <cmath>
#include <stdexcept>

namespace anechoic::attached {

template <class Real>
class Maxwell<Real>::Parts {
 public:
  Parts(const Setup& setup, const std::vector<MaxwellBox<Real>>& boxes,
        const MaxwellOptions& options)
      : shell(setup, detail::cells_of(boxes), 6, false),
        has_plasma(options.plasma),
        plasma_conditions(options.plasma_conditions),
        after_b(shell.add_route([this] {
          return shell.to_ghosts({3, 4, 5});
        })),
        after_e(shell.add_route([this] { return end_of_step(); })),
        last_plane(shell.add_route([this] {
          return shell.to_last_plane({0, 1, 2, 3, 4, 5});
        })) {
    anechoic::detail::stable_step(setup.dt, shell.domain().stencil().time_step_limit(setup.grid));
    for (int n = 0; n < static_cast<int>(boxes.size()); ++n) add_box(n, boxes[n], options);
    if (options.oblique_exits && !options.currents)
      throw std::invalid_argument("oblique exits need layers that are set up with currents");
    if (options.currents) currents.emplace(shell, boxes, options);
    if (!shell.slabs().empty()) profiles = detail::maxwell_profiles(setup, options.currents);
    for (const detail::Region& slab : shell.slabs()) add_slab(shell.on_slab(slab));
  }

  void fill_ghosts(const Execution& execution) {
    after_b.run(execution);
    after_e.run(execution);
  }

  const detail::Currents<Real>& require_currents() const {
    if (!currents) throw std::logic_error("layers take deposits only if set up with currents");
    return *currents;
  }

  detail::Shell<Real> shell;
  bool has_plasma;
  pml::PlasmaConditions plasma_conditions;
  detail::Route<Real>& after_b;
  detail::Route<Real>& after_e;
  detail::Route<Real>& last_plane;
  std::optional<detail::Currents<Real>> currents;
  ByFace<pml::Profile> profiles;
  std::deque<anechoic::Maxwell<Real>> solvers;
  std::vector<std::shared_ptr<pml::Plasma<Real>>> plasmas;

 private:
  void add_box(int number, const MaxwellBox<Real>& box, const MaxwellOptions& options) {
    if (box.current && !options.currents)
      throw std::invalid_argument("a box's current needs layers that are set up with currents");
    const Grid& grid = shell.setup().grid;
    std::vector<detail::HostField<Real>> fields;
    for (const FieldKind kind : {FieldKind::electric, FieldKind::magnetic}) {
      const bool electric = kind == FieldKind::electric;
      const Reading& reading = electric ? options.e : options.b;
      for (int c = 0; c < 3; ++c) {
        fields.emplace_back(std::string(electric ? "E" : "B") + grid.axis_name(c),
                            shell.on_box(number), grid.stagger(kind, c),
                            (electric ? box.e : box.b)[c], shell.setup().arrays_on_host,
                            reading.unit[c], reading.background[c]);
      }
    }
    shell.add_box(std::move(fields));
  }

  void add_slab(const Domain& domain) {
    const double dt = shell.setup().dt;
    const auto make =
        domain.grid().cylindrical() ? am_modes::make_solver<Real> : pml::make_solver<Real>;
    anechoic::Maxwell<Real>& solver = solvers.emplace_back(make(domain, dt, profiles, {}));
    if (has_plasma)
      solver.add(plasmas.emplace_back(std::make_shared<pml::Plasma<Real>>(domain, dt, profiles)));
    if (currents) currents->add_slab(solver, profiles);
    shell.add_slab(solver.state());
  }

  typename detail::Shell<Real>::Copies end_of_step() const {
    auto copies = shell.to_ghosts({0, 1, 2});
    if (!currents) return copies;
    const auto more = currents->clearing();
    copies.insert(copies.end(), more.begin(), more.end());
    return copies;
  }
};

template <class Real>
Maxwell<Real>::Maxwell(const Setup& setup, const std::vector<MaxwellBox<Real>>& boxes,
                       const MaxwellOptions& options, const Execution& execution)
    : parts_(std::make_unique<Parts>(setup, boxes, options)) {
  // The new memory was cleared on the default instance.
  anechoic::detail::fence(Execution{}, "anechoic::attached::made");
  if (options.plasma) set_plasma(options.plasma, execution);
  start(execution);
}

template <class Real>
Maxwell<Real>::Maxwell(Maxwell&& other) noexcept = default;
template <class Real>
Maxwell<Real>& Maxwell<Real>::operator=(Maxwell&& other) noexcept = default;
template <class Real>
Maxwell<Real>::~Maxwell() = default;

template <class Real>
void Maxwell<Real>::start(const Execution& execution) {
  parts_->shell.take_faces(execution);
  parts_->fill_ghosts(execution);
}

template <class Real>
void Maxwell<Real>::advance_b(const Execution& execution, Push push) {
  parts_->shell.run(execution, 1 + static_cast<int>(push), [&](int slab, Schedule& schedule) {
    parts_->solvers[slab].plan_b(schedule, push);
  });
  parts_->after_b.run(execution);
}

template <class Real>
void Maxwell<Real>::advance_e(const Execution& execution) {
  if (parts_->currents) parts_->currents->sum_ghosts(execution);
  parts_->shell.run(execution, 0,
                    [&](int slab, Schedule& schedule) { parts_->solvers[slab].plan_e(schedule); });
  parts_->after_e.run(execution);
}

template <class Real>
void Maxwell<Real>::shift(const Execution& execution) {
  parts_->shell.shift(execution);
  parts_->last_plane.run(execution);
  parts_->fill_ghosts(execution);
}

// The collisions in a layer depend on the extremes of the density over all slabs. A first round
// finds those.
template <class Real>
void Maxwell<Real>::set_plasma(const pml::Density& plasma, const Execution& execution) {
  if (!parts_->has_plasma) throw std::logic_error("these layers were set up without a plasma");
  std::vector<double> extremes;
  const auto take_in = [&](const std::vector<double>& more) {
    extremes.resize(std::max(extremes.size(), more.size()), -HUGE_VAL);
    for (std::size_t n = 0; n < more.size(); ++n) extremes[n] = std::max(extremes[n], more[n]);
    return extremes;
  };
  const pml::PlasmaConditions& conditions = parts_->plasma_conditions;
  for (const auto& one : parts_->plasmas) one->set_density(execution, plasma, take_in, conditions);
  for (const auto& theirs : detail::all_gather(parts_->shell.setup().ranks, extremes))
    take_in(theirs);
  for (const auto& one : parts_->plasmas) one->set_density(execution, plasma, take_in, conditions);
}

template <class Real>
Deposits<Real> Maxwell<Real>::deposits(int box) const {
  return parts_->require_currents().deposits(box);
}

template <class Real>
void Maxwell<Real>::deposit(const std::vector<Share<Real>>& shares, int box,
                            const Execution& execution) {
  parts_->require_currents().deposit(execution, shares, box);
}

template <class Real>
std::vector<double> Maxwell<Real>::save(const Execution& execution) const {
  return parts_->shell.save(execution, 0);
}

template <class Real>
void Maxwell<Real>::restore(const std::vector<double>& saved, const Execution& execution) {
  parts_->shell.restore(execution, saved);
  parts_->fill_ghosts(execution);
}

template <class Real>
const ByFace<pml::Profile>& Maxwell<Real>::profiles() const {
  return parts_->profiles;
}

template class Maxwell<float>;
template class Maxwell<double>;

}  // namespace anechoic::attached

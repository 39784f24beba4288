#include <anechoic/am_modes/maxwell.hpp>
#include <anechoic/attached/detail/coasting.hpp>
#include <anechoic/attached/detail/continued_plasma.hpp>
#include <anechoic/attached/detail/maxwell_boxes.hpp>
#include <anechoic/attached/detail/profiles.hpp>
#include <anechoic/attached/detail/push_order.hpp>
#include <anechoic/attached/maxwell.hpp>
#include <anechoic/pml/maxwell.hpp>
#include <anechoic/pml/moving_layers.hpp>

namespace anechoic::attached {

Width ghosts(const Setup& setup, const MaxwellOptions& options) {
  Width width(options.shape.order / 2 + 1);
  if (setup.stencil.coefficients(setup.grid, setup.dt).along_x != 0)
    width[0] = std::max(width[0], 2);
  return width;
}

template <class Real>
class Maxwell<Real>::Parts {
 public:
  Parts(const Setup& setup, const std::vector<MaxwellBox<Real>>& boxes, MaxwellOptions given)
      : options(std::move(given)),
        shell(setup, detail::cells_of(boxes), 6, detail::maxwell_rim(setup, options)),
        after_b(shell.add_route([this] {
          return shell.to_ghosts({3, 4, 5}, links_of_b_);
        })),
        after_e(shell.add_route([this] { return end_of_step(); })),
        last_plane_(shell.add_route([this] { return to_last_plane(); })),
        before_shift_(shell.add_route([this] { return shell.to_ghosts(others_with_ghosts()); })) {
    detail::check_maxwell(setup, options);
    links_of_e_ = shell.regions().to_ghosts(sharing(FieldKind::electric));
    links_of_b_ = shell.regions().to_ghosts(sharing(FieldKind::magnetic));
    if (setup.moving) links_of_last_plane_ = links_from_front_rim();
    add_boxes(boxes);
    profiles = detail::maxwell_profiles(setup, options.currents || options.shape.order > 0);
    detail::on_all_ranks(setup.ranks, [&] {
      for (const detail::Region& slab : shell.slabs()) add_slab(slab);
    });
    if (options.shape.order > 0) coasting.emplace(shell, *currents, options);
  }

  /// Call it once, on the new layers.
  void fill_plasma(const Execution& execution) {
    // The new memory was cleared on the default instance.
    anechoic::detail::fence(Execution{}, "anechoic::attached::made");
    if (options.plasma) {
      plasma->set(execution, options.plasma);
    } else if (plasma) {
      plasma->read(execution);
    }
  }

  void fill_ghosts(const Execution& execution) {
    after_b.run(execution);
    after_e.run(execution);
  }

  void prepare_injection(const Execution& execution) {
    for (const auto& injection : injections_) injection->prepare(execution, time());
  }

  void shift(const Execution& execution) {
    for (const Incident& incident : options.incident) {
      if (time() < incident.wave.until)
        throw std::logic_error("a window cannot move while a field is injected; start it later");
    }
    if (shell.setup().window_velocity > 0 && !window_start_) start_window(execution);
    before_shift_.run(execution);
    shell.shift(execution, [&](int slab, Schedule& schedule) {
      if (plasma) plasma->plan_shift(slab, schedule);
      return window_start_ ? moving_[slab]->plan_shift(schedule) : std::vector<Repeated<Real>>{};
    });
    ++clock.shifts;
    follow_window();
    last_plane_.run(execution);
    fill_ghosts(execution);
  }

  bool window_moves() const {
    return shell.setup().window_velocity > 0 ? window_start_.has_value() : clock.shifts > 0;
  }

  void stop_window() {
    window_start_.reset();
    follow_window();
  }

  std::vector<double> save(const Execution& execution) const {
    const detail::Clock start = window_start_.value_or(detail::Clock{-1, 0});
    return shell.save(execution,
                      {clock.steps,
                       {static_cast<double>(clock.shifts), static_cast<double>(start.steps),
                        static_cast<double>(start.shifts), coasting ? coasting->count() : 0},
                       coasting ? coasting->save() : detail::Numbers{}});
  }

  void restore(const Execution& execution, const std::vector<double>& saved) {
    detail::Progress progress = shell.restore(execution, saved);
    if (progress.counters.size() != 4) progress.counters = {0, -1, 0, 0};
    const auto counter = [&](int n) { return std::llround(progress.counters[n]); };
    clock = {progress.steps, counter(0)};
    for (auto& solver : solvers) solver.set_steps_done(clock.steps);
    window_start_.reset();
    if (counter(1) >= 0 && shell.setup().window_velocity > 0)
      window_start_ = {counter(1), counter(2)};
    follow_window();
    if (coasting) coasting->restore(progress.particles, progress.counters[3], clock);
    fill_ghosts(execution);
  }

  const detail::Currents<Real>& require_currents() const {
    if (!currents) throw std::logic_error("layers take deposits only if set up with currents");
    return *currents;
  }

  detail::ContinuedPlasma<Real>& require_plasma() {
    if (!plasma) throw std::logic_error("these layers were set up without a plasma");
    return *plasma;
  }

  MaxwellOptions options;
  detail::Shell<Real> shell;
  detail::Route<Real>& after_b;
  detail::Route<Real>& after_e;
  std::optional<detail::Currents<Real>> currents;
  std::optional<detail::ContinuedPlasma<Real>> plasma;
  std::optional<detail::Coasting<Real>> coasting;
  ByFace<pml::Profile> profiles;
  std::deque<anechoic::Maxwell<Real>> solvers;
  detail::Clock clock;
  detail::PushOrder order;

 private:
  using Copies = typename detail::Shell<Real>::Copies;

  double time() const { return static_cast<double>(clock.steps) * shell.setup().dt; }

  detail::Sharing sharing(FieldKind kind) const {
    return detail::sharing_of(kind, shell.setup(), options, shell.interior());
  }

  // A rank may have no box, so the ranks tell each other which arrays there are.
  void add_boxes(const std::vector<MaxwellBox<Real>>& boxes) {
    const Setup& setup = shell.setup();
    detail::Numbers own(2);
    for (const MaxwellBox<Real>& box : boxes) {
      own[0] += box.current ? 1 : 0;
      own[1] += box.density ? 1 : 0;
    }
    bool has_currents = options.currents || options.shape.order > 0;
    bool has_plasma = static_cast<bool>(options.plasma);
    for (const detail::Numbers& counts : detail::all_gather(setup.ranks, own)) {
      has_currents = has_currents || counts[0] > 0;
      has_plasma = has_plasma || counts[1] > 0;
    }
    if (has_currents) currents.emplace(shell, boxes.size(), options);
    if (has_plasma) plasma.emplace(shell, options);
    detail::on_all_ranks(setup.ranks, [&] {
      for (int n = 0; n < static_cast<int>(boxes.size()); ++n) {
        shell.add_box(detail::host_fields(setup, options, shell.on_box(n), boxes[n]));
        if (boxes[n].current) currents->add_host_current(n, *boxes[n].current);
        if (plasma) plasma->add_box(boxes[n].density);
      }
    });
  }

  void add_slab(const detail::Region& slab) {
    const Setup& setup = shell.setup();
    const Domain domain = shell.on_slab(slab);
    const auto make =
        domain.grid().cylindrical() ? am_modes::make_solver<Real> : pml::make_solver<Real>;
    anechoic::Maxwell<Real>& solver = solvers.emplace_back(make(domain, setup.dt, profiles, {}));
    if (plasma) plasma->add_slab(solver, profiles);
    if (setup.window_velocity > 0) {
      solver.add(moving_.emplace_back(
          std::make_shared<pml::MovingLayers<Real>>(solver, setup.window_velocity)));
    }
    if (!options.incident.empty()) {
      auto injection = std::make_shared<pml::Injection<Real>>(domain, setup.dt, profiles);
      for (const auto& [axis, side, wave] : options.incident) injection->add_wave(axis, side, wave);
      solver.add(injections_.emplace_back(injection));
    }
    if (currents) currents->add_slab(solver, profiles);
    if (currents && !moving_.empty()) moving_.back()->set_current(currents->current(slab.slab));
    shell.add_slab(solver.state());
  }

  void start_window(const Execution& execution) {
    window_start_ = detail::Clock{clock.steps, clock.shifts + 1};
    if (coasting) coasting->drop_ahead(clock);
    for (const auto& layers : moving_) layers->restore_gauss_law(execution);
    follow_window();
  }

  /// Gives the ends of x the form that they have while the window moves, or at rest.
  void follow_window() {
    const Setup& setup = shell.setup();
    if (setup.window_velocity == 0) return;
    if (currents) currents->set_fading_along_x(!window_start_);
    for (const auto& layers : moving_) {
      layers->set_moving(window_start_.has_value());
      if (!window_start_) continue;
      const auto cells = static_cast<double>(clock.shifts - window_start_->shifts);
      layers->set_last_shift(static_cast<double>(window_start_->steps) * setup.dt +
                             cells * setup.grid.cell_size[0] / setup.window_velocity);
    }
    shell.mark_stale();
  }

  Copies end_of_step() const {
    Copies copies = shell.to_ghosts({0, 1, 2}, links_of_e_);
    const Copies more = currents ? currents->clearing() : Copies{};
    copies.insert(copies.end(), more.begin(), more.end());
    return copies;
  }

  Copies to_last_plane() const {
    const int last = shell.setup().grid.cells[0] - 1;
    if (shell.interior().contains(0, last)) return shell.to_last_plane({0, 1, 2, 3, 4, 5});
    return shell.to_ghosts({0, 1, 2}, links_of_last_plane_);
  }

  /// Where the rim holds the last plane, each box gets its E with the ghosts, as it always does B.
  std::vector<detail::Link> links_from_front_rim() const {
    const int last = shell.setup().grid.cells[0] - 1;
    detail::Sharing all = sharing(FieldKind::electric);
    all.of_host.hi[0] = std::min(all.of_host.hi[0], last);
    std::vector<detail::Link> links = shell.regions().to_ghosts(all);
    for (detail::Link& link : links) link.box = link.box.clipped(0, last, last + 1);
    const auto unneeded = [](const detail::Link& link) {
      return link.to.layer || link.box.empty();
    };
    links.erase(std::remove_if(links.begin(), links.end(), unneeded), links.end());
    return links;
  }

  /// Only a slow window's sums have ghosts, beside E and B.
  std::vector<int> others_with_ghosts() {
    std::vector<int> indices;
    const State<Real> state = solvers.empty() ? State<Real>{} : solvers.front().state();
    for (int n = 6; n < static_cast<int>(state.size()); ++n) {
      if (state[n]->support().ghosts) indices.push_back(n);
    }
    return indices;
  }

  std::vector<detail::Link> links_of_e_;
  std::vector<detail::Link> links_of_b_;
  std::vector<detail::Link> links_of_last_plane_;
  detail::Route<Real>& last_plane_;
  detail::Route<Real>& before_shift_;
  std::vector<std::shared_ptr<pml::Injection<Real>>> injections_;
  std::vector<std::shared_ptr<pml::MovingLayers<Real>>> moving_;
  std::optional<detail::Clock> window_start_;  ///< Just after its first shift, while it moves.
};

template <class Real>
Maxwell<Real>::Maxwell(const Setup& setup, const std::vector<MaxwellBox<Real>>& boxes,
                       const MaxwellOptions& options, const Execution& execution)
    : parts_(std::make_unique<Parts>(setup, boxes, options)) {
  parts_->fill_plasma(execution);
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
  parts_->order = {};
  parts_->shell.take_faces(execution);
  parts_->fill_ghosts(execution);
}

template <class Real>
void Maxwell<Real>::advance_b(const Execution& execution, Push push) {
  parts_->order.push_b(push);
  parts_->prepare_injection(execution);
  parts_->shell.run(execution, 1 + static_cast<int>(push), [&](int slab, Schedule& schedule) {
    parts_->solvers[slab].plan_b(schedule, push);
  });
  parts_->after_b.run(execution);
}

template <class Real>
void Maxwell<Real>::advance_e(const Execution& execution) {
  parts_->order.push_e();
  parts_->prepare_injection(execution);
  if (parts_->coasting) parts_->coasting->deposit(execution, parts_->clock);
  if (parts_->currents) parts_->currents->sum_ghosts(execution);
  parts_->shell.run(execution, 0,
                    [&](int slab, Schedule& schedule) { parts_->solvers[slab].plan_e(schedule); });
  ++parts_->clock.steps;
  parts_->after_e.run(execution);
}

template <class Real>
void Maxwell<Real>::shift(const Execution& execution) {
  parts_->shift(execution);
}

template <class Real>
void Maxwell<Real>::stop_window() {
  parts_->stop_window();
}

template <class Real>
void Maxwell<Real>::set_plasma(const pml::Density& plasma, const Execution& execution) {
  parts_->require_plasma().set(execution, plasma);
  parts_->options.plasma = plasma;
}

template <class Real>
void Maxwell<Real>::read_plasma(const Execution& execution) {
  parts_->require_plasma().read(execution);
  parts_->options.plasma = nullptr;
}

template <class Real>
void Maxwell<Real>::add_leaving(const std::vector<Particle>& particles) {
  if (!parts_->coasting)
    throw std::logic_error("layers take particles only if set up with the order of their shape");
  parts_->coasting->add(particles, parts_->clock, parts_->window_moves());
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
  return parts_->save(execution);
}

template <class Real>
void Maxwell<Real>::restore(const std::vector<double>& saved, const Execution& execution) {
  parts_->restore(execution, saved);
  parts_->order = {};
}

template <class Real>
void Maxwell<Real>::set_boxes(const std::vector<MaxwellBox<Real>>& boxes,
                              const Execution& execution) {
  Setup setup = parts_->shell.setup();
  setup.profiles = parts_->profiles;
  auto moved = std::make_unique<Parts>(setup, boxes, parts_->options);
  moved->fill_plasma(execution);
  moved->restore(execution, save(execution));
  moved->order = parts_->order;
  parts_ = std::move(moved);
}

template <class Real>
const ByFace<pml::Profile>& Maxwell<Real>::profiles() const {
  return parts_->profiles;
}

template <class Real>
ByFace<double> Maxwell<Real>::predicted_echo() const {
  return detail::maxwell_echo(parts_->shell.setup(), parts_->profiles);
}

template class Maxwell<float>;
template class Maxwell<double>;

}  // namespace anechoic::attached

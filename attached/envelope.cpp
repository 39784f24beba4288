#include <anechoic/attached/detail/overlap.hpp>
#include <anechoic/attached/detail/profiles.hpp>
#include <anechoic/attached/detail/require.hpp>
#include <anechoic/attached/detail/shell.hpp>
#include <anechoic/attached/envelope.hpp>
#include <anechoic/core/detail/yee/time_step.hpp>
#include <anechoic/envelope/solver.hpp>

namespace anechoic::attached {

template <class Real>
class Envelope<Real>::Parts {
 public:
  Parts(const Setup& setup, const std::vector<EnvelopeBox<Real>>& boxes, double max_susceptibility)
      : shell(setup, detail::cells_of(boxes), 4, {{{1, 0}, {1, 0}, {1, 0}}}),
        most_susceptibility(max_susceptibility),
        after_step{&shell.add_route([this] { return shell.to_ghosts(fields_of(0)); }),
                   &shell.add_route([this] { return shell.to_ghosts(fields_of(1)); })},
        last_plane{&shell.add_route([this] { return shell.to_last_plane(parts_of(0)); }),
                   &shell.add_route([this] { return shell.to_last_plane(parts_of(1)); })},
        before_step(shell.add_route([this] { return continue_susceptibility(); })) {
    anechoic::detail::stable_step(setup.dt,
                                  envelope::time_step_limit(setup.grid, max_susceptibility));
    detail::require(setup.stencil.kind() == Stencil::yee,
                    "the envelope's attached layers take centred differences only");
    detail::on_all_ranks(setup.ranks, [&] {
      for (int n = 0; n < static_cast<int>(boxes.size()); ++n) add_box(n, boxes[n]);
    });
    profiles = detail::envelope_profiles(setup);
    for (const detail::Region& slab : shell.slabs()) {
      envelope::Options options{profiles, envelope::Scheme::staggered, {}};
      if (susceptibilities_[slab.box]) options.max_susceptibility = max_susceptibility;
      shell.add_slab(solvers.emplace_back(shell.on_slab(slab), setup.dt, options).state());
    }
  }

  int level() const { return static_cast<int>(steps % 2); }

  void fill_ghosts(const Execution& execution) {
    // The newer level comes last, for a host that gives the same arrays for both.
    after_step[1 - level()]->run(execution);
    after_step[level()]->run(execution);
  }

  void restore(const Execution& execution, const std::vector<double>& saved) {
    steps = shell.restore(execution, saved).steps;
    for (auto& solver : solvers) solver.set_steps_done(steps);
    fill_ghosts(execution);
  }

  detail::Shell<Real> shell;
  double most_susceptibility;
  std::array<detail::Route<Real>*, 2> after_step;
  std::array<detail::Route<Real>*, 2> last_plane;
  detail::Route<Real>& before_step;
  ByFace<pml::Profile> profiles;
  std::deque<envelope::Solver<Real>> solvers;
  std::int64_t steps = 0;

 private:
  void add_box(int number, const EnvelopeBox<Real>& box) {
    const Domain domain = shell.on_box(number);
    const bool on_host = shell.setup().arrays_on_host;
    std::vector<detail::HostField<Real>> fields;
    fields.reserve(4);
    for (int n = 0; n < 4; ++n)
      fields.emplace_back("A", domain, 0, box.levels[n / 2][n % 2], on_host);
    for (const auto& [re, im] : box.levels) {
      detail::require(!detail::Footprint(re).overlaps_itself() &&
                          !detail::Footprint(im).overlaps_itself() &&
                          !detail::Footprint(re).overlaps(detail::Footprint(im)),
                      "the envelope's points share memory; check its pointers and strides");
    }
    shell.add_box(std::move(fields));
    auto& chi = susceptibilities_.emplace_back();
    if (box.susceptibility) chi.emplace("chi", domain, 0, *box.susceptibility, on_host);
  }

  /// The indices in a solver's state of the real and imaginary parts of one time level of Ã.
  static std::vector<int> parts_of(int level) { return {2 * level, 2 * level + 1}; }

  /// The same, with that level of G in a radial layer. Only Ã and G have ghosts, and a state lists
  /// each as its even level and then its odd one.
  std::vector<int> fields_of(int level) {
    std::vector<int> indices = parts_of(level);
    const State<Real> state = solvers.empty() ? State<Real>{} : solvers.front().state();
    for (int n = 4, seen = 0; n < static_cast<int>(state.size()); ++n) {
      if (state[n]->support().ghosts && seen++ / 2 == level) indices.push_back(n);
    }
    return indices;
  }

  // A slab has up to 27 parts, by which of its indices lie below, on or above the physical nodes.
  typename detail::Shell<Real>::Copies continue_susceptibility() {
    typename detail::Shell<Real>::Copies copies;
    const Box nodes = shell.setup().grid.closed_box(0);
    for (const detail::Region& slab : shell.slabs()) {
      if (!susceptibilities_[slab.box]) continue;
      for_each_point({{-1, -1, -1}, {2, 2, 2}}, [&](const Index& side) {
        Box box = slab.points;
        for (int axis = 0; axis < 3; ++axis) {
          const int ends[4] = {box.lo[axis], nodes.lo[axis], nodes.hi[axis], box.hi[axis]};
          box = box.clipped(axis, ends[side[axis] + 1], ends[side[axis] + 2]);
        }
        if (box.empty()) return;
        detail::Endpoint<Real> face = susceptibilities_[slab.box]->end(slab.rank, box);
        Array<Real>& array = face.pieces.front().array;
        for (int axis = 0; axis < 3; ++axis) {
          if (side[axis] == 0) continue;
          array = array.moved(axis, side[axis] < 0 ? 0 : 1 - nodes.hi[axis])
                      .repeated(axis)
                      .moved(axis, box.lo[axis]);
        }
        copies.push_back(
            {box, face, {slab.rank, {{box, solvers[slab.slab].susceptibility().array()}}}});
      });
    }
    return copies;
  }

  std::vector<std::optional<detail::HostField<Real>>> susceptibilities_;
};

template <class Real>
Envelope<Real>::Envelope(const Setup& setup, const std::vector<EnvelopeBox<Real>>& boxes,
                         double max_susceptibility, const Execution& execution)
    : parts_(std::make_unique<Parts>(setup, boxes, max_susceptibility)) {
  // The new memory was cleared on the default instance.
  anechoic::detail::fence(Execution{}, "anechoic::attached::made");
  start(execution);
}

template <class Real>
Envelope<Real>::Envelope(Envelope&& other) noexcept = default;
template <class Real>
Envelope<Real>& Envelope<Real>::operator=(Envelope&& other) noexcept = default;
template <class Real>
Envelope<Real>::~Envelope() = default;

template <class Real>
void Envelope<Real>::start(const Execution& execution) {
  parts_->shell.take_faces(execution);
  for (auto& solver : parts_->solvers) solver.start(execution);
  parts_->fill_ghosts(execution);
}

template <class Real>
void Envelope<Real>::advance(const Execution& execution) {
  parts_->before_step.run(execution);
  parts_->shell.run(execution, parts_->level(), [&](int slab, Schedule& schedule) {
    parts_->solvers[slab].plan_step(schedule);
  });
  ++parts_->steps;
  parts_->after_step[parts_->level()]->run(execution);
}

template <class Real>
void Envelope<Real>::shift(const Execution& execution) {
  parts_->shell.shift(execution);
  parts_->last_plane[1 - parts_->level()]->run(execution);
  parts_->last_plane[parts_->level()]->run(execution);
  parts_->fill_ghosts(execution);
}

template <class Real>
std::vector<double> Envelope<Real>::save(const Execution& execution) const {
  return parts_->shell.save(execution, {parts_->steps});
}

template <class Real>
void Envelope<Real>::restore(const std::vector<double>& saved, const Execution& execution) {
  parts_->restore(execution, saved);
}

template <class Real>
void Envelope<Real>::set_boxes(const std::vector<EnvelopeBox<Real>>& boxes,
                               const Execution& execution) {
  Setup setup = parts_->shell.setup();
  setup.profiles = parts_->profiles;
  auto moved = std::make_unique<Parts>(setup, boxes, parts_->most_susceptibility);
  anechoic::detail::fence(Execution{}, "anechoic::attached::made");
  moved->restore(execution, save(execution));
  parts_ = std::move(moved);
}

template <class Real>
ByFace<double> Envelope<Real>::predicted_echo() const {
  return detail::envelope_echo(parts_->shell.setup(), parts_->profiles);
}

template <class Real>
const ByFace<pml::Profile>& Envelope<Real>::profiles() const {
  return parts_->profiles;
}

template class Envelope<float>;
template class Envelope<double>;

}  // namespace anechoic::attached

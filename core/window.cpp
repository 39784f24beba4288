#include <algorithm>
#include <anechoic/core/detail/launch/copy.hpp>
#include <anechoic/core/detail/memory/staging.hpp>
#include <anechoic/core/detail/memory/storage.hpp>
#include <anechoic/core/window.hpp>
#include <stdexcept>

namespace anechoic {
namespace {

/// Clears a point, or copies it to the plane ahead. One functor does both, so they share a launch.
template <class Real>
struct Renew {
  static constexpr bool merges = true;
  Array<Real> field;
  int ahead;  ///< 1 to copy, and 0 to clear.

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    field(p.moved(0, ahead)) = ahead == 0 ? 0 : field(p);
  }
};

template <class Real>
State<Real> without_fixed(State<Real> state) {
  const auto fixed = [](const Field<Real>* field) {
    return field->support().frame == Frame::fixed;
  };
  state.erase(std::remove_if(state.begin(), state.end(), fixed), state.end());
  return state;
}

template <class Real>
detail::Halo<Real> front_halo(const Domain& domain, const State<Real>& fields) {
  if (domain.frame() != Frame::moving)
    throw std::invalid_argument("a window needs a domain with Frame::moving");
  std::vector<typename detail::Halo<Real>::Item> items;
  for (const Field<Real>* field : fields) items.push_back({field, only(0)});
  return {domain, {{}, {1, 0, 0}}, items};
}

}  // namespace

template <class Real>
Window<Real>::Window(const Domain& domain, const State<Real>& state, const State<Real>& given)
    : domain_(domain),
      carried_(without_fixed(state)),
      all_(carried_),
      halo_(front_halo(domain, carried_)) {
  append(all_, given);
  for (const Field<Real>* field : given)
    detail::reserve_pinned(field->front(1).volume() * sizeof(double));
}

template <class Real>
void Window<Real>::plan_shift(Schedule& schedule, const Execution& execution,
                              const std::vector<Repeated<Real>>& repeated) {
  if (schedule.queued_shifts_ == detail::shifts_a_sweep) schedule.run(execution);
  for (Field<Real>* field : all_) {
    if (field->can_slide()) continue;
    schedule.run(execution);
    field->rewind(execution);
  }

  schedule.begin_pass({});
  const Box& global = domain_.global();
  const auto renew = [&](const Field<Real>* field, const Box& box, int ahead = 0) {
    for (const auto& piece : detail::pieces(*field, box))
      schedule.add("anechoic::window::renew", piece.box, Renew<Real>{piece.array, ahead});
  };
  for (const auto& [field, box] : repeated) renew(field, box, 1);
  for (const Field<Real>* field : carried_) {
    const Support& support = field->support();
    // The plane that leaves, and the nodes that come to lie on a conductor.
    const bool grounded = domain_.face(0, low).conducts() && !has(support.stagger, 0);
    renew(field, global.spanning(0, global.lo[0], global.lo[0] + (grounded ? 2 : 1)));
    if (has(support.folded, 0)) renew(field, global.plane(0, support.gap.hi[0]));
    // The images beyond a front wall must not come in.
    if (domain_.mirrors(0, high) && support.ghosts && !field->owned().empty() &&
        domain_.owned().hi[0] == global.hi[0]) {
      schedule.add("anechoic::window::clear_images",
                   field->owned().spanning(0, global.hi[0], global.hi[0] + support.ghosts[0]),
                   detail::Clear<Real>{field->array()}, Schedule::Role::pack);
    }
    // On an absorbing wall a side layer's D is out of step with E, and would drive it for ever.
    if (domain_.face(0, high).radiates()) renew(field, global.plane(0, global.hi[0] - 1));
  }
  // The ghost plane ahead becomes the last plane of the rank.
  halo_.begin_pass(schedule);
  for (Field<Real>* field : all_) field->slide();
  ++schedule.queued_shifts_;
}

template class Window<float>;
template class Window<double>;

}  // namespace anechoic

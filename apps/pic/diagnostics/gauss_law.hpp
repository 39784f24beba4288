// Watches div E − ρ on the nodes inside the faces. It starts as the charge of an unseen background,
// and must never change.
#pragma once

#include <anechoic/apps/pic/coupling/coupling.hpp>

namespace anechoic::pic {

/// GaussLaw is a Term so that the window and checkpoints carry its field. The last two calls need
/// the coupling's charge to be that of all species, and are collective.
template <class Real>
class GaussLaw : public Term<Real> {
 public:
  GaussLaw(const Context& context, const Coupling<Real>& coupling);

  State<Real> state() override { return {&initial_}; }

  /// Nodes that a window brings in are first looked at in batches.
  bool has_new_nodes() const { return context_.step().window_offset % batch_ == 0; }
  void note_new_nodes();
  /// The largest change of div E − ρ on any rank.
  double largest_change() const;

 private:
  Box watched() const;

  const Context& context_;
  const Coupling<Real>& coupling_;
  int batch_;  ///< The planes in a batch.
  Field<Real> initial_;
};

}  // namespace anechoic::pic

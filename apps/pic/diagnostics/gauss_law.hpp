// Watches div E − ρ on the nodes inside the faces. It starts as the charge of an unseen background,
// and must never change.
#pragma once

#include <anechoic/apps/pic/coupling/coupling.hpp>

namespace anechoic::pic {

/// It is a term so that the window and checkpoints carry its field. The last two calls need the
/// coupling's charge and then its fields to be up to date.
template <class Real>
class GaussLaw : public Term<Real> {
 public:
  explicit GaussLaw(const Context& context);

  State<Real> state() override { return {&initial_}; }

  /// Nodes that a window brings in are first looked at in batches.
  bool takes_in_nodes_at(std::int64_t window_offset) const { return window_offset % batch_ == 0; }
  void note_new_nodes(const Execution& execution, const Coupling<Real>& coupling,
                      std::int64_t window_offset);
  /// Over this rank's nodes.
  double largest_change(const Execution& execution, const Coupling<Real>& coupling,
                        std::int64_t window_offset) const;

 private:
  Box watched(std::int64_t window_offset) const;

  const Context& context_;
  int batch_;
  Field<Real> initial_;
};

}  // namespace anechoic::pic

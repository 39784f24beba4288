// Watches div E − ρ on the nodes inside the faces. It starts as the charge of an unseen background,
// and must never change.
//
// A window's front takes in particles, whose background is not known on the mesh. There the charge
// is followed by its current instead, from before a node enters until a batch of nodes is complete.
#pragma once

#include <anechoic/apps/pic/coupling/coupling.hpp>

namespace anechoic::pic {

/// GaussLaw is a Term so that the window and checkpoints carry its fields. The last three calls
/// need the coupling's charge to be that of all species, and are collective.
template <class Real>
class GaussLaw : public Term<Real> {
 public:
  GaussLaw(const Context& context, const Coupling<Real>& coupling);

  State<Real> state() override;
  void after_e(const Stage<Real>& stage) override;

  /// Whether a batch of the nodes that a window brings in is complete.
  bool has_new_nodes() const { return context_.step().window_offset % batch_ == 0; }
  void note_new_nodes();
  /// As a window starts: takes the background from the coupling's charge on and beyond the front
  /// face.
  void note_charge_ahead();
  /// The largest change of div E − ρ on any rank.
  double largest_change() const;

 private:
  /// The last node along x that has all its particles.
  int last_settled() const;
  /// The first node that is in no complete batch.
  int first_new() const;
  /// This rank's nodes in a range of x, without those on the other faces.
  Box own_nodes(int from, int to) const;
  /// A kernel with its fields as they are now.
  template <class Functor>
  Functor prepared() const;

  const Context& context_;
  const Coupling<Real>& coupling_;
  int batch_;  ///< The planes in a batch.
  Field<Real> initial_;
  std::vector<Field<Real>> flowed_;  ///< ∫J dt, near the front of a window.
  std::optional<kernels::Halo<Real>> halo_;
  mutable Schedule schedule_;
};

}  // namespace anechoic::pic

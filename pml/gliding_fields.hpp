// The part of a bunch's field that lies outside the box, which leaves with the bunch.
//
// The layers start empty, so each face holds the charge and the current that end the field there.
// On a face beside the bunch they glide along with it, and go on into the layer ahead, where they
// fade as a leaving charge does. What the two faces across its way hold drains into their layers.
// Every current is the change of a sum of charges, so that none is left over.
#pragma once

#include <anechoic/core/detail/memory/tables.hpp>
#include <anechoic/pml/injection.hpp>

namespace anechoic::pml {

/// Pass it to Maxwell::add. All ranks make the same calls. With α > 0 some charge stays in the
/// layers.
template <class Real>
class GlidingFields : public Term<Real> {
 public:
  /// Takes the solver's domain, time step and profiles.
  GlidingFields(Domain domain, double dt, ByFace<Profile> profiles);

  /// Replaces the fields, by what add_field_of_bunch() gave with PoissonOptions::glides. Throws
  /// std::invalid_argument for one that does not fill its box, does not move, or is at no layer.
  void set_bunches(const Execution& execution, const std::vector<BunchField>& bunches);
  /// How many cells a window has moved along x, and its velocity now.
  void set_window(std::int64_t offset, double velocity) {
    window_offset_ = offset;
    window_velocity_ = velocity;
  }

  void start(const Stage<Real>& stage) override;
  void after_b(const Stage<Real>& stage) override { plan(stage, FieldKind::magnetic); }
  void after_e(const Stage<Real>& stage) override { plan(stage, FieldKind::electric); }

 private:
  /// One component of an electric or a magnetic current, on or behind one face.
  struct Sheet {
    FieldKind kind;
    int component;
    int along;
    double speed;
    bool glides;    ///< Or else it drains.
    bool on_nodes;  ///< Whether the field that it is made from lies on the nodes along the motion.
    Box box;
    /// The current at t = 0, or for one that glides its sums from the trailing end on.
    Array<Real> table;
    Array<Real> current;
    anechoic::detail::Line<Real> fading;
  };

  void add_beside(const Execution& execution, const BunchField& bunch);
  void add_across(const Execution& execution, const BunchField& bunch);
  /// `box` is cut to this rank's part. The table spans `table_box` along the motion.
  void add(const Execution& execution, Sheet sheet, const Box& table_box,
           const std::function<double(const Index&)>& value);
  bool window_has_started() const { return window_offset_ > 0 || window_velocity_ > 0; }
  /// The current of a sheet that drains in this step, over that at t = 0.
  double drained(const Stage<Real>& stage, const Sheet& sheet) const;
  void plan(const Stage<Real>& stage, FieldKind kind) const;
  void plan_glide(const Stage<Real>& stage, const Sheet& sheet) const;

  Domain domain_;
  double dt_;
  ByFace<Profile> profiles_;
  std::vector<Sheet> sheets_;
  std::vector<anechoic::detail::Buffer<Real>> memory_;
  anechoic::detail::Tables<Real> tables_;
  anechoic::detail::Buffer<Real> zero_;
  std::int64_t window_offset_ = 0;
  double window_velocity_ = 0;
};

}  // namespace anechoic::pml

// Turns the fluid that flows in from a layer into particles, where a plasma is overdense.
//
// Hot electrons that leave through a face draw a return current out of the layer's fluid. The fluid
// ends on the face, so its charge would pile up there, while the electrons inside retreat and lay
// the ions bare. A particle that is made on the face stands for that charge, and carries it on. It
// changes ρ on the face's nodes alone, so Gauss's law holds inside.
#pragma once

#include <anechoic/apps/pic/loading/lattice_loader.hpp>
#include <anechoic/core/maxwell.hpp>

namespace anechoic::pic {

template <class Real>
class ReturnCurrent : public Term<Real> {
 public:
  /// Whether a species has a face for it. A window renews its plasma anyway.
  static bool applies(const SpeciesSettings& settings, const Context& context);

  /// `fields` is the solver's state, with the fluid's. Collective.
  ReturnCurrent(const SpeciesSettings& settings, const Context& context, const State<Real>& fields);

  /// Whether arrivals() is due at a step. It is on all ranks alike.
  bool due(std::int64_t step) const { return steps_ > 0 && step % steps_ == 0; }
  /// The particles for the fluid that has come in since the last call. Some may be a neighbour's.
  /// It waits for the device.
  std::vector<Particle> arrivals(const LatticeLoader& loader);
  State<Real> state() override;

 private:
  /// The first half points behind a face, as far as one of the fluid's arrays holds them.
  struct Inlet {
    int axis;
    int side;
    const Field<Real>* displacement;
    Field<Real> made;  ///< How many particles each point has made; with modes, how many rings.
    /// The layer holds s P for the fluid's displacement P. This is P/(α + ∂t), which undoes that.
    Field<Real> memory;
    Field<Real> mean;  ///< P without its plasma oscillation.
    std::vector<double>
        density;  ///< The species' own; 0 where the fluid is below the critical density.
    std::vector<double> of_fluid;  ///< The ωp² of the whole fluid.
    std::vector<Index> targets;    ///< The node where a point's particles start.
  };

  void add_inlet(int axis, int side, const Field<Real>& displacement);
  /// The node on the face beside a point of an inlet.
  Index node_of(const Inlet& inlet, Index p) const;
  /// The species' density in the fluid behind some nodes of a face, or with `whole` the fluid's
  /// ωp².
  std::vector<double> behind(const Inlet& inlet, const std::vector<Index>& nodes, bool whole) const;
  /// A node so many on along an axis, round a periodic one, and no further than a face.
  Index stepped(Index node, int axis, int by) const;
  void keep_off_edges(Inlet& inlet, int axis) const;
  /// Brings Inlet::mean up to date, and returns it.
  std::vector<double> displacement_of(Inlet& inlet) const;
  Where position_of(const Index& node, const double (&offset)[3]) const;
  /// Adds a point's particle of this number, or its ring.
  /// It does not take the fluid's velocity, whose oscillation would heat the plasma.
  void make(const Inlet& inlet, const Index& point, std::uint64_t number,
            std::vector<Site>& sites) const;

  const SpeciesSettings& settings_;
  const Context& context_;
  int per_ring_;
  int steps_ = 0;  ///< Between two calls of arrivals(); 0 if no face is dense enough.
  std::vector<Inlet> inlets_;
};

}  // namespace anechoic::pic

// What a laser sends at a face that it runs along, by the wavenumber across that face.
#pragma once

#include <anechoic/apps/plan/settings.hpp>

namespace anechoic::app {

class BeamSpectrum {
 public:
  /// `track` is the grid, lengthened by the window's travel.
  BeamSpectrum(const Settings& settings, const Laser& laser, const Grid& track, int axis, int side);

  /// The echo that a wall would make of the waves near a wavenumber, over the beam's peak.
  double weight(double wavenumber, double frequency) const;
  /// The beam's spectrum at the face, over its peak in a vacuum.
  double amplitude(double wavenumber, double frequency) const;
  /// From the beam's middle to the face.
  double distance() const { return distance_; }
  /// That of a Gaussian beam whose spectrum holds this one's.
  double waist() const { return 1 / spread_; }
  /// From the beam's rim to the face: what its first strong light has to cross.
  double clearance() const;
  /// The field that the face cuts off the beam as it comes in, over its peak.
  double rim() const { return rim_; }
  /// Whether a plasma can hold the light back, and let it go near the face.
  bool guided() const { return !scattered_.empty(); }

 private:
  void add_scattering(const Settings& settings, const Grid& track, int side);
  double scattered(double wavenumber) const;
  double dilution(double wavenumber) const;

  const Laser& laser_;
  int axis_;
  bool round_;
  bool particles_;
  double cell_size_;
  double distance_;
  double spread_;
  double unforeseen_;        ///< The least weight of any wave that the mesh resolves.
  double width_ = HUGE_VAL;  ///< Of a Gaussian beam, where it comes in.
  double rim_ = 0;
  double depth_ = 0;               ///< What k² loses on its way out of a channel.
  double refraction_ = 0;          ///< What k² can gain between the densest plasma and the face.
  std::vector<double> scattered_;  ///< At equal steps of the wavenumber, up to the cut-off.
};

}  // namespace anechoic::app

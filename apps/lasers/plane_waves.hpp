// A pulse as a sum of the mesh's own plane waves: its angular spectrum, frequency by frequency.
//
// The frequencies and the wavevectors along the face are discrete, so the sum repeats in time and
// sideways. The periods are longer than the pulse ever is, and the rays tell which copy is meant.
#pragma once

#include <anechoic/apps/lasers/beam.hpp>
#include <anechoic/apps/lasers/rays.hpp>

namespace anechoic::app {

class PlaneWaves {
 public:
  /// A wavevector along the face, with its share of d²k/4π².
  struct Node {
    Point k;
    double weight;
  };
  /// Chooses nodes for the pulse as these rays bound it at both ends of its way. It may give up,
  /// and return none, if that takes more than `most`.
  using ChooseNodes = std::function<std::vector<Node>(
      const Rays& rays, const std::array<Rays::Crossing, 2>& ends, double most)>;

  /// Throws InputError if it takes too many waves.
  PlaneWaves(const Laser& laser, const Dispersion& mesh, const Interval& along,
             const ChooseNodes& choose);

  const Laser& laser() const { return laser_; }
  const Rays& rays() const { return rays_; }
  const std::vector<double>& frequencies() const { return frequencies_; }
  const std::vector<Node>& nodes() const { return nodes_; }

  struct Wave {
    double along_axis = 0;  ///< The wavenumber along the laser's axis.
    Complex amplitude;      ///< At the focus and at peak_time.
    /// The share of the pulse's energy, over the square of the amplitude.
    double energy = 0;
  };

  const Wave& wave(std::size_t frequency, std::size_t node) const {
    return waves_[frequency * nodes_.size() + node];
  }
  /// A wave's E or B for an amplitude of 1, or its potential as the first component.
  ComplexVector vector(const BeamComponent& part, std::size_t frequency, std::size_t node) const;

  /// The time at which to take the sum for a plane, which is earlier than `time` once a continuous
  /// wave is steady there; none if the pulse is elsewhere.
  std::optional<double> time_to_take(const Rays::Crossing& crossing, double time) const;
  /// A factor that tapers the ringing round a short pulse, which would leave a charge if cut off.
  double fading(const Rays::Crossing& crossing, double time) const;

 private:
  bool choose_waves(const Interval& along, double tolerance, const ChooseNodes& choose);
  std::vector<Complex> time_weights(double shift) const;
  void add_frequency(double frequency, double& energy);

  Laser laser_;
  Dispersion mesh_;
  const Samples& samples_;
  Rays rays_;
  double margin_ = 0;  ///< The time for which a short pulse rings before and after.
  double period_ = 0;  ///< The time after which the sum repeats.
  int plateau_ = 0;    ///< The samples for which a continuous wave is held, before it falls again.
  std::vector<double> frequencies_;
  std::vector<Node> nodes_;
  std::vector<Wave> waves_;
};

}  // namespace anechoic::app

#include <anechoic/apps/plan/bands.hpp>
#include <anechoic/apps/plan/waves.hpp>

namespace anechoic::app {
namespace {

struct Sample {
  double at;
  double weight;
};

std::vector<Sample> sample_frequencies(const pml::Band& band, bool head_on) {
  const int count = std::min(
      static_cast<int>((head_on ? 20 : 8) * std::log(band.max_frequency / band.min_frequency)) + 2,
      20);
  std::vector<Sample> samples{{0.75 * band.min_frequency, 1e-3},
                              {0.9 * band.min_frequency, 2e-2},
                              {1.1 * band.max_frequency, 2e-2}};
  for (int n = 0; n < count; ++n)
    samples.push_back(
        {band.min_frequency + (band.max_frequency - band.min_frequency) * n / (count - 1), 1});
  return samples;
}

/// How much a wave counts, by its wavenumber across the face over the carrier's.
struct AngularSpectrum {
  double divergence;  ///< With 0, the whole band counts alike.
  double most;        ///< Where the band ends.
  double round_trip;  ///< In a cylinder, faster waves are back in time to be focused on the axis;
                      ///< else 0.

  double weight(double across) const {
    const double skirt = std::min(1.0, std::pow(most / across, 10));
    if (divergence == 0) return skirt;
    const double x = across / divergence;
    double gaussian = std::exp(-x * x / 4);
    // A ring of waves grows with its radius, and is at its strongest at x = √2.
    if (round_trip > 0)
      gaussian *=
          x * std::sqrt(std::exp(1.0) / 2) * std::min(1.0, std::pow(across / round_trip, 2));
    return std::max(gaussian, 1e-2 * skirt);
  }
};

std::vector<double> sample_angles(const pml::Band& band, double steepest) {
  std::vector<double> angles = band.angles();
  for (const double steeper : {1.15, 1.3, 1.5, 1.75, 2.0, 2.5, 3.0}) {
    const double cosine = steeper * std::cos(band.min_angle);
    if (cosine < steepest) angles.push_back(std::acos(cosine));
  }
  return angles;
}

// The axis, and any sharp edge, put a little of a beam into the mesh's shortest waves. Layers
// reflect those the most.
void add_shortest_waves(FaceWaves& face, double cell_size) {
  constexpr double weight = 1e-5;
  const double carrier = (face.band.min_frequency + face.band.max_frequency) / 2;
  for (const double difference : {1.0, 1.15, 1.3, 1.45, 1.6, 1.7, 1.8, 1.87}) {
    const double across = difference / cell_size;
    if (across < 2 * carrier)
      face.waves.push_back({{std::hypot(carrier, across), std::atan2(carrier, across)},
                            weight * std::pow(1.5 / difference, 3)});
  }
}

}  // namespace

ByFace<FaceWaves> envelope_waves(const Settings& settings) {
  const EnvelopeSettings& envelope = *settings.envelope;
  const ByFace<pml::Band> bands = envelope_bands(settings);
  ByFace<FaceWaves> faces;
  for (int axis = 0; axis < settings.grid.dimensions(); ++axis) {
    const bool tilted = std::any_of(
        settings.lasers.begin(), settings.lasers.end(),
        [&](const Laser& laser) { return laser.drives_envelope && laser.direction[axis] != 0; });
    // A plasma reshapes the beam.
    const bool gaussian = axis > 0 && !tilted && !settings.has_susceptibility();
    const double divergence = gaussian ? envelope_divergence(settings, axis) : 0;
    for (const int side : {low, high}) {
      const pml::Band& band = faces[axis][side].band = bands[axis][side];
      const bool chosen =
          envelope.layers.min_angle[axis][side] || envelope.layers.max_angle[axis][side];
      const double steepest =
          std::min(1.0, 1.5 / (band.max_frequency * settings.grid.cell_size[axis]));
      const Grid& grid = settings.grid;
      const AngularSpectrum beam{
          chosen ? 0 : divergence, std::cos(band.min_angle),
          grid.cylindrical() ? 2 * grid.length(1) / (grid.length(0) + settings.window_travel())
                             : 0};
      const double carrier = (band.min_frequency + band.max_frequency) / 2;
      for (const Sample& frequency : sample_frequencies(band, axis == 0)) {
        for (const double angle : sample_angles(band, steepest)) {
          const double across =
              std::cos(angle) * (beam.divergence > 0 ? frequency.at / carrier : 1);
          faces[axis][side].waves.push_back(
              {{frequency.at, angle}, frequency.weight * beam.weight(across)});
        }
      }
      if (axis > 0) add_shortest_waves(faces[axis][side], settings.grid.cell_size[axis]);
    }
  }
  return faces;
}

}  // namespace anechoic::app

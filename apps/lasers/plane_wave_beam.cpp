#include <anechoic/apps/lasers/samples.hpp>
#include <anechoic/apps/lasers/wave_beams.hpp>
#include <anechoic/apps/lasers/wave_sum.hpp>

namespace anechoic::app {
namespace {

/// The wavenumbers along one axis of the face.
struct Comb {
  std::vector<double> wavenumbers;
  double period = 1;
  bool repeats = true;  ///< Or else only the period around the pulse is meant.
};

/// Σ values · exp(ik (x − focus)) at the points of a lattice along one axis.
class CombSum {
 public:
  CombSum(const Comb& comb, const Lattice& lattice, int axis, double focus)
      : comb_(comb), axis_(axis) {
    for (int index = lattice.box.lo[axis]; index < lattice.box.hi[axis]; ++index) {
      const double x = axis < lattice.grid.dimensions()
                           ? lattice.grid.position(axis, index, lattice.stagger)
                           : focus;
      positions_.push_back(x);
      for (const double k : comb.wavenumbers) phases_.push_back(std::polar(1.0, k * (x - focus)));
    }
  }

  /// Takes rows over the wavenumbers, and gives a row for each point with one value for each of
  /// those. Twice in turn so takes both axes.
  std::vector<Signal> operator()(const std::vector<Signal>& rows, const Region& place) const {
    const std::size_t width = comb_.wavenumbers.size();
    const std::size_t height = rows.size() / width;
    std::vector<Signal> sums(positions_.size() * height);
    for (std::size_t point = 0; point < positions_.size(); ++point) {
      const double off_centre = std::abs(positions_[point] - place[axis_].middle());
      if (!comb_.repeats && off_centre > comb_.period / 2) continue;
      for (std::size_t row = 0; row < height; ++row) {
        Signal sum;
        for (std::size_t n = 0; n < width; ++n)
          sum += times(rows[row * width + n], phases_[point * width + n]);
        sums[point * height + row] = sum;
      }
    }
    return sums;
  }

 private:
  const Comb& comb_;
  int axis_;
  std::vector<double> positions_;
  std::vector<Signal> phases_;
};

class PlaneWaveBeam : public Beam {
 public:
  PlaneWaveBeam(const Laser& laser, const Dispersion& mesh, const ByFace<Face>& faces,
                const Interval& along)
      : waves_(laser, mesh, along, [&](const Rays& rays, const auto& ends, double most) {
          for (const int n : {0, 1})
            combs_[n] = choose_comb(laser, mesh, faces, n, rays, ends, most);
          return nodes_of_combs(laser, most);
        }) {}

  Sampler sampler(const BeamPart& part, const Lattice& lattice) const override {
    const Laser& laser = waves_.laser();
    const int u = laser.lateral(0);
    const int v = laser.lateral(1);
    return WaveSum(waves_, lattice, terms_of(part),
                   [along_u = CombSum(combs_[0], lattice, u, laser.focus[u]),
                    along_v = CombSum(combs_[1], lattice, v, laser.focus[v])](
                       const Region& place, const std::vector<Signal>& sums) {
                     return along_u(along_v(sums, place), place);
                   });
  }

  double share_held() const override {
    double share = 0;
    for (std::size_t w = 0; w < waves_.frequencies().size(); ++w) {
      for (std::size_t n = 0; n < waves_.nodes().size(); ++n)
        share += waves_.wave(w, n).energy * std::norm(waves_.wave(w, n).amplitude);
    }
    return share;
  }

 private:
  static Comb choose_comb(const Laser& laser, const Dispersion& mesh, const ByFace<Face>& faces,
                          int n, const Rays& rays, const std::array<Rays::Crossing, 2>& ends,
                          double most) {
    const int axis = laser.lateral(n);
    if (laser.field_samples->axes[n].count == 1)
      return {{laser.along_face ? (*laser.along_face)[axis] : 0}};
    Comb comb{{}, mesh.grid().length(axis)};
    comb.repeats = laser.endless[n] || faces[axis][low].boundary == Boundary::periodic;
    if (!comb.repeats)
      comb.period = std::max(ends[0].place[axis].length(), ends[1].place[axis].length());
    const double step = 2 * pi / comb.period;
    const Interval& band = rays.wavevectors()[axis];
    const double first = std::floor(band.from / step);
    const double count = std::min(std::ceil(band.to / step) - first + 1, most + 1);
    for (int k = 0; k < count; ++k) comb.wavenumbers.push_back((first + k) * step);
    return comb;
  }

  std::vector<PlaneWaves::Node> nodes_of_combs(const Laser& laser, double most) const {
    std::vector<PlaneWaves::Node> nodes;
    if (static_cast<double>(combs_[0].wavenumbers.size() * combs_[1].wavenumbers.size()) > most)
      return nodes;
    Point k{};
    for (const double along_u : combs_[0].wavenumbers) {
      for (const double along_v : combs_[1].wavenumbers) {
        k[laser.lateral(0)] = along_u;
        k[laser.lateral(1)] = along_v;
        nodes.push_back({k, 1 / (combs_[0].period * combs_[1].period)});
      }
    }
    return nodes;
  }

  std::vector<WaveSum::Term> terms_of(const BeamPart& part) const {
    std::vector<WaveSum::Term> terms;
    for (std::size_t w = 0; w < waves_.frequencies().size(); ++w) {
      for (std::size_t n = 0; n < waves_.nodes().size(); ++n) {
        const PlaneWaves::Wave& wave = waves_.wave(w, n);
        terms.push_back({wave.along_axis, wave.amplitude});
        if (wave.amplitude != 0.0) terms.back().weight *= waves_.vector(part, w, n)[part.component];
      }
    }
    return terms;
  }

  std::array<Comb, 2> combs_;
  PlaneWaves waves_;
};

}  // namespace

std::shared_ptr<const Beam> make_plane_wave_beam(const Laser& laser, const Dispersion& mesh,
                                                 const ByFace<Face>& faces, const Interval& along) {
  return std::make_shared<PlaneWaveBeam>(laser, mesh, faces, along);
}

}  // namespace anechoic::app

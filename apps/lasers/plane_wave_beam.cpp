#include <anechoic/apps/lasers/wave_sum.hpp>

namespace anechoic::app {
namespace {

/// Evenly spaced wavenumbers along one axis of the face.
struct Wavenumbers {
  std::vector<double> wavenumbers;
  double period = 1;
  bool repeats =
      true;  ///< Whether the pulse repeats as the sum does; if not, its copies are cut off.
};

/// Σ values · exp(ik (x − focus)) at the mesh's points along one axis.
class FourierSum {
 public:
  FourierSum(const Wavenumbers& transverse, const MeshPoints& points, int axis, double focus)
      : transverse_(transverse), axis_(axis) {
    for (int index = points.box.lo[axis]; index < points.box.hi[axis]; ++index) {
      const double x = axis < points.grid.dimensions()
                           ? points.grid.position(axis, index, points.stagger)
                           : focus;
      positions_.push_back(x);
      for (const double k : transverse.wavenumbers)
        phases_.push_back(std::polar(1.0, k * (x - focus)));
    }
  }

  /// Sums each row over the wavenumbers, and returns the transpose: a row for each point. So two
  /// calls in turn sum over both axes.
  std::vector<Complex> operator()(const std::vector<Complex>& rows, const Region& place) const {
    const std::size_t width = transverse_.wavenumbers.size();
    const std::size_t height = rows.size() / width;
    std::vector<Complex> sums(positions_.size() * height);
    for (std::size_t point = 0; point < positions_.size(); ++point) {
      const double off_centre = std::abs(positions_[point] - place[axis_].middle());
      if (!transverse_.repeats && off_centre > transverse_.period / 2) continue;
      for (std::size_t row = 0; row < height; ++row) {
        Complex sum;
        for (std::size_t n = 0; n < width; ++n)
          sum += times(rows[row * width + n], phases_[point * width + n]);
        sums[point * height + row] = sum;
      }
    }
    return sums;
  }

 private:
  const Wavenumbers& transverse_;
  int axis_;
  std::vector<double> positions_;
  std::vector<Complex> phases_;
};

class PlaneWaveBeam : public Beam {
 public:
  PlaneWaveBeam(const Laser& laser, const Dispersion& mesh, const ByFace<Face>& faces,
                const Interval& along)
      : waves_(laser, mesh, along, [&](const Rays& rays, const auto& ends, double most) {
          for (const int n : {0, 1})
            transverse_[n] = choose_wavenumbers(laser, mesh, faces, n, rays, ends, most);
          return all_nodes(laser, most);
        }) {}

  Sampler sampler(const BeamComponent& part, const MeshPoints& points) const override {
    const Laser& laser = waves_.laser();
    const int u = laser.lateral(0);
    const int v = laser.lateral(1);
    return WaveSum(waves_, points, terms_of(part),
                   [along_u = FourierSum(transverse_[0], points, u, laser.focus[u]),
                    along_v = FourierSum(transverse_[1], points, v, laser.focus[v])](
                       const Region& place, const std::vector<Complex>& sums) {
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
  static Wavenumbers choose_wavenumbers(const Laser& laser, const Dispersion& mesh,
                                        const ByFace<Face>& faces, int n, const Rays& rays,
                                        const std::array<Rays::Crossing, 2>& ends, double most) {
    const int axis = laser.lateral(n);
    if (laser.field_samples->axes[n].count == 1)
      return {{laser.along_face ? (*laser.along_face)[axis] : 0}};
    Wavenumbers transverse{{}, mesh.grid().length(axis)};
    transverse.repeats = laser.endless[n] || faces[axis][low].boundary == Boundary::periodic;
    if (!transverse.repeats)
      transverse.period = std::max(ends[0].place[axis].length(), ends[1].place[axis].length());
    const double step = 2 * pi / transverse.period;
    const Interval& band = rays.wavevectors()[axis];
    const double first = std::floor(band.from / step);
    const double count = std::min(std::ceil(band.to / step) - first + 1, most + 1);
    for (int k = 0; k < count; ++k) transverse.wavenumbers.push_back((first + k) * step);
    return transverse;
  }

  std::vector<PlaneWaves::Node> all_nodes(const Laser& laser, double most) const {
    std::vector<PlaneWaves::Node> nodes;
    if (static_cast<double>(transverse_[0].wavenumbers.size() * transverse_[1].wavenumbers.size()) >
        most)
      return nodes;
    Point k{};
    for (const double along_u : transverse_[0].wavenumbers) {
      for (const double along_v : transverse_[1].wavenumbers) {
        k[laser.lateral(0)] = along_u;
        k[laser.lateral(1)] = along_v;
        nodes.push_back({k, 1 / (transverse_[0].period * transverse_[1].period)});
      }
    }
    return nodes;
  }

  std::vector<WaveSum::Term> terms_of(const BeamComponent& part) const {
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

  std::array<Wavenumbers, 2> transverse_;
  PlaneWaves waves_;
};

}  // namespace

std::shared_ptr<const Beam> make_plane_wave_beam(const Laser& laser, const Dispersion& mesh,
                                                 const ByFace<Face>& faces, const Interval& along) {
  return std::make_shared<PlaneWaveBeam>(laser, mesh, faces, along);
}

}  // namespace anechoic::app

#include <anechoic/apps/pic/files/global_offsets.hpp>
#include <anechoic/apps/pic/files/species_checkpoint.hpp>
#include <anechoic/apps/pic/kernels/random.hpp>
#include <cstring>
#include <numeric>
#include <stdexcept>

namespace anechoic::pic {
namespace {

/// A row begins with the bin of the last sort, the id and the node. The reals follow, and last
/// the charge of a particle that can be ionised.
constexpr int leading_numbers = 5;

std::uint64_t width_of(const Grid& grid, bool ionisable) {
  return leading_numbers + reals_of(grid.geometry) + (ionisable ? 1 : 0);
}

void add_to_rows(std::vector<double>& rows, const Particle& p, int bin, Geometry geometry) {
  rows.insert(rows.end(), {1.0 * bin, static_cast<double>(p.id), 1.0 * p.node[0], 1.0 * p.node[1],
                           1.0 * p.node[2]});
  for (int n = 0; n < reals_of(geometry); ++n) rows.push_back(real_of(p, n, geometry));
}

/// Of a number that may be damaged.
template <class Whole>
Whole whole_of(double value, double lowest = 0, double highest = 0x1p62) {
  return value >= lowest && value <= highest ? static_cast<Whole>(value) : 0;
}

Particle particle_of(const double* row, Geometry geometry) {
  Particle p{};
  p.id = whole_of<std::uint64_t>(row[1]);
  for (int axis = 0; axis < 3; ++axis)
    p.node[axis] = whole_of<int>(row[2 + axis], -0x1p31, 0x1p31 - 1);
  for (int n = 0; n < reals_of(geometry); ++n) real_of(p, n, geometry) = row[leading_numbers + n];
  return p;
}

/// The checksum is the sum of these, and so the same in any order.
std::uint32_t hash_of(const double* row, std::uint64_t width) {
  std::uint64_t hash = 0;
  for (std::uint64_t n = 0; n < width; ++n) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, row + n, sizeof bits);
    hash = scrambled(hash ^ bits);
  }
  return static_cast<std::uint32_t>(hash);
}

double sum_over(const mpi::Communicator& ranks, std::uint32_t own) {
  return std::fmod(ranks.sum(own), 0x1p32);
}

/// What follows a patch's first row and its count.
std::vector<double> layout_of(const Bins& bins) {
  const auto& [lo, hi] = bins.home;
  return {1.0 * lo[0], 1.0 * lo[1], 1.0 * lo[2],           1.0 * hi[0],
          1.0 * hi[1], 1.0 * hi[2], 1.0 * bins.bundle_bits};
}
constexpr std::uint64_t patch_width = 9;

}  // namespace

template <class Real>
void save_species(const Execution& execution, const io::Node& group,
                  const ParticleContainer<Real>& container, const Context& context) {
  const Grid& grid = context.domain.grid();
  const std::vector<int> starts = container.starts(execution);
  // Those that are gone keep their places, on which the rounding of a vector's lanes may depend.
  const GlobalOffsets global([&](const Visitor& visitor) { container.visit(execution, visitor); },
                             context.ranks);
  int bin = 0;
  const std::uint64_t width = width_of(grid, container.ionisable());
  const io::Node values = group.add_dataset("values", {global.total(), width}, {});
  std::uint32_t checksum = 0;
  global.for_each_slab([&](std::uint64_t first, const std::vector<Particle>& slab) {
    std::vector<double> rows;
    for (std::size_t n = 0; n < slab.size(); ++n) {
      const auto number = static_cast<int>(first - global.first() + n);
      while (bin < container.bins().count && starts[bin + 1] <= number) ++bin;
      add_to_rows(rows, slab[n], bin, grid.geometry);
      if (container.ionisable()) rows.push_back(slab[n].charge);
      if (slab[n].weight != 0) checksum += hash_of(&rows[n * width], width);
    }
    values.write({first, 0}, {slab.size(), width}, rows);
  });
  values.set("checksum", sum_over(context.ranks, checksum));

  std::vector<double> patch = layout_of(container.bins());
  patch.insert(patch.begin(),
               {static_cast<double>(global.first()), static_cast<double>(global.count())});
  group.add_dataset("patches", {std::uint64_t{1} * context.ranks.size(), patch_width}, {})
      .write({std::uint64_t{1} * context.ranks.rank(), 0}, {1, patch_width}, patch);
}

template <class Real>
void restore_species(const Execution& execution, const std::filesystem::path& path,
                     const std::string& group, ParticleContainer<Real>& container,
                     const Context& context, std::int64_t window_offset) {
  const Grid& grid = context.domain.grid();
  const std::uint64_t width = width_of(grid, container.ionisable());
  const Bins& bins = container.bins();
  const std::vector<double> layout = layout_of(bins);
  std::vector<int> starts(bins.count + 1);
  std::uint32_t checksum = 0;
  double stored = -1;
  bool same_layout = false;
  const auto read_patch = [&](const io::Node& values, std::uint64_t first, std::uint64_t count) {
    constexpr std::uint64_t slab = 1 << 16;
    if (same_layout && count <= values.shape().at(0))
      container.reserve(execution, static_cast<std::int64_t>(count));
    for (std::uint64_t done = 0; done < count; done += slab) {
      const std::vector<double> rows =
          values.read({first + done, 0}, {std::min(slab, count - done), width});
      std::vector<Particle> own;
      for (std::size_t n = 0; n < rows.size(); n += width) {
        Particle p = particle_of(&rows[n], grid.geometry);
        if (container.ionisable()) p.charge = whole_of<int>(rows[n + width - 1], 0, 1000);
        const bool alive = p.weight != 0;
        if (alive ? !bins.home.contains({moved_by(p.node[0], -window_offset), p.node[1], p.node[2]})
                  : !same_layout)
          continue;
        own.push_back(p);
        if (alive) checksum += hash_of(&rows[n], width);
        if (const int bin = whole_of<int>(rows[n], 0, bins.count); bin < bins.count)
          ++starts[bin + 1];
      }
      container.append(execution, own);
    }
  };

  container.clear(execution);
  try {
    const io::Node species = io::Node::open_file(path).child(group);
    const io::Node table = species.child("patches");
    for (std::uint64_t n = 0; n < table.shape().at(0); ++n) {
      const std::vector<double> patch = table.read({n, 0}, {1, patch_width});
      bool overlaps = true;
      for (int axis = 0; axis < 3; ++axis)
        overlaps = overlaps && patch[2 + axis] < bins.home.hi[axis] &&
                   patch[5 + axis] > bins.home.lo[axis];
      if (!overlaps) continue;
      same_layout = std::equal(layout.begin(), layout.end(), patch.begin() + 2);
      read_patch(species.child("values"), whole_of<std::uint64_t>(patch[0]),
                 whole_of<std::uint64_t>(patch[1]));
    }
    stored = species.child("values").number("checksum");
  } catch (const std::runtime_error&) {  // The other ranks have to hear of it too.
  }
  if (context.ranks.max(sum_over(context.ranks, checksum) == stored ? 0.0 : 1.0) > 0)
    throw std::runtime_error("cannot read " + path.string() + ": " + group +
                             " is missing or fails its checksum");
  if (!same_layout) return container.sort(execution, window_offset);
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  container.set_starts(execution, starts);
}

template void save_species(const Execution&, const io::Node&, const ParticleContainer<float>&,
                           const Context&);
template void save_species(const Execution&, const io::Node&, const ParticleContainer<double>&,
                           const Context&);
template void restore_species(const Execution&, const std::filesystem::path&, const std::string&,
                              ParticleContainer<float>&, const Context&, std::int64_t);
template void restore_species(const Execution&, const std::filesystem::path&, const std::string&,
                              ParticleContainer<double>&, const Context&, std::int64_t);

}  // namespace anechoic::pic

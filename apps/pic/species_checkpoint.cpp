#include <anechoic/apps/pic/lineup.hpp>
#include <anechoic/apps/pic/random.hpp>
#include <anechoic/apps/pic/species_checkpoint.hpp>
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
void save_species(const Execution& execution, const io::Node& group, const Store<Real>& store,
                  const Surroundings& around) {
  const Grid& grid = around.domain.grid();
  const std::vector<int> starts = store.starts(execution);
  // Those that are gone keep their places, on which the rounding of a vector's lanes may depend.
  const Lineup lineup([&](const Visitor& visitor) { store.visit(execution, visitor); },
                      around.ranks);
  int bin = 0;
  const std::uint64_t width = width_of(grid, store.ionisable());
  const io::Node values = group.add_dataset("values", {lineup.total(), width}, {});
  std::uint32_t checksum = 0;
  lineup.for_each_slab([&](std::uint64_t first, const std::vector<Particle>& slab) {
    std::vector<double> rows;
    for (std::size_t n = 0; n < slab.size(); ++n) {
      const auto number = static_cast<int>(first - lineup.first() + n);
      while (bin < store.bins().count && starts[bin + 1] <= number) ++bin;
      add_to_rows(rows, slab[n], bin, grid.geometry);
      if (store.ionisable()) rows.push_back(slab[n].charge);
      if (slab[n].weight != 0) checksum += hash_of(&rows[n * width], width);
    }
    values.write({first, 0}, {slab.size(), width}, rows);
  });
  values.set("checksum", sum_over(around.ranks, checksum));

  std::vector<double> patch = layout_of(store.bins());
  patch.insert(patch.begin(),
               {static_cast<double>(lineup.first()), static_cast<double>(lineup.count())});
  group.add_dataset("patches", {std::uint64_t{1} * around.ranks.size(), patch_width}, {})
      .write({std::uint64_t{1} * around.ranks.rank(), 0}, {1, patch_width}, patch);
}

template <class Real>
void restore_species(const Execution& execution, const std::filesystem::path& path,
                     const std::string& group, Store<Real>& store, const Surroundings& around,
                     std::int64_t shift) {
  const Grid& grid = around.domain.grid();
  const std::uint64_t width = width_of(grid, store.ionisable());
  const Bins& bins = store.bins();
  const std::vector<double> layout = layout_of(bins);
  std::vector<int> starts(bins.count + 1);
  std::uint32_t checksum = 0;
  double stored = -1;
  bool same_layout = false;
  const auto read_patch = [&](const io::Node& values, std::uint64_t first, std::uint64_t count) {
    constexpr std::uint64_t slab = 1 << 16;
    if (same_layout && count <= values.shape().at(0))
      store.reserve(execution, static_cast<std::int64_t>(count));
    for (std::uint64_t done = 0; done < count; done += slab) {
      const std::vector<double> rows =
          values.read({first + done, 0}, {std::min(slab, count - done), width});
      std::vector<Particle> own;
      for (std::size_t n = 0; n < rows.size(); n += width) {
        Particle p = particle_of(&rows[n], grid.geometry);
        if (store.ionisable()) p.charge = whole_of<int>(rows[n + width - 1], 0, 1000);
        const bool alive = p.weight != 0;
        if (alive ? !bins.home.contains({moved_by(p.node[0], -shift), p.node[1], p.node[2]})
                  : !same_layout)
          continue;
        own.push_back(p);
        if (alive) checksum += hash_of(&rows[n], width);
        if (const int bin = whole_of<int>(rows[n], 0, bins.count); bin < bins.count)
          ++starts[bin + 1];
      }
      store.append(execution, own);
    }
  };

  store.clear(execution);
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
  if (around.ranks.max(sum_over(around.ranks, checksum) == stored ? 0.0 : 1.0) > 0)
    throw std::runtime_error("cannot read " + path.string() + ": " + group +
                             " is missing or fails its checksum");
  if (!same_layout) return store.sort(execution, shift);
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  store.set_starts(execution, starts);
}

template void save_species(const Execution&, const io::Node&, const Store<float>&,
                           const Surroundings&);
template void save_species(const Execution&, const io::Node&, const Store<double>&,
                           const Surroundings&);
template void restore_species(const Execution&, const std::filesystem::path&, const std::string&,
                              Store<float>&, const Surroundings&, std::int64_t);
template void restore_species(const Execution&, const std::filesystem::path&, const std::string&,
                              Store<double>&, const Surroundings&, std::int64_t);

}  // namespace anechoic::pic

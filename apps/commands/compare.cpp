#include <algorithm>
#include <anechoic/apps/commands/commands.hpp>
#include <anechoic/apps/output/results_folder.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <anechoic/apps/support/runtime.hpp>
#include <anechoic/core/io/openpmd.hpp>
#include <cmath>
#include <iostream>
#include <limits>

namespace anechoic::app {
namespace {

using io::Node;

/// The dumps of a run, by time.
std::map<double, std::filesystem::path> list_dumps(const std::string& folder) {
  std::map<double, std::filesystem::path> dumps;
  for (const auto& [step, path] : numbered_files(folder, "fields")) {
    const Node file = Node::open_file(path);
    if (file.has_attribute("anechoicFormat") &&
        file.number("anechoicFormat") > io::si_dump_format) {
      throw InputError(path.string() + " was written by a newer Anechoic");
    }
    dumps[file.child(text("data/", step)).number("time")] = path;
  }
  if (dumps.empty()) {
    throw InputError(folder +
                     " holds no fields_*.h5; name the output of a run that set output.every");
  }
  return dumps;
}

bool in_si(const std::filesystem::path& dump) {
  return Node::open_file(dump).has_attribute("anechoicWavelength");
}

Node open_meshes(const std::filesystem::path& path) {
  const Node data = Node::open_file(path).child("data");
  return data.child(data.children().at(0)).child("meshes");
}

struct Component {
  Node record;
  Node dataset;
};

using IndexPairs = std::vector<std::array<std::uint64_t, 2>>;

/// For each axis of the datasets, the pairs of indices that lie at the same place.
std::vector<IndexPairs> shared_points(const Component& a, const Component& b) {
  const std::array<io::Extents, 2> shape{a.dataset.shape(), b.dataset.shape()};
  if (a.record.text("geometry") != b.record.text("geometry") ||
      shape[0].size() != shape[1].size()) {
    throw InputError("the two runs have different geometries");
  }
  std::vector<IndexPairs> pairs(shape[0].size());
  const std::size_t first_mesh_axis = pairs.size() - a.record.numbers("gridSpacing").size();
  for (std::size_t axis = 0; axis < pairs.size(); ++axis) {
    const auto line = [&](const Component& of) {
      if (axis < first_mesh_axis) return std::pair(0.0, 1.0);
      const std::size_t n = axis - first_mesh_axis;
      const double spacing = of.record.numbers("gridSpacing").at(n);
      return std::pair(of.record.numbers("gridGlobalOffset").at(n) +
                           of.dataset.numbers("position").at(n) * spacing,
                       spacing);
    };
    const auto [start_a, spacing_a] = line(a);
    const auto [start_b, spacing_b] = line(b);
    for (std::uint64_t i = 0; i < shape[0][axis]; ++i) {
      const double place = (start_a + static_cast<double>(i) * spacing_a - start_b) / spacing_b;
      const double j = std::round(place);
      if (std::abs(place - j) < 1e-6 && j >= 0 && j < static_cast<double>(shape[1][axis])) {
        pairs[axis].push_back({i, static_cast<std::uint64_t>(j)});
      }
    }
  }
  return pairs;
}

struct Extremes {
  double difference = 0;
  double peak = 0;

  void add(const Extremes& other) {
    const bool finite = std::isfinite(other.difference);
    difference =
        finite ? std::max(difference, other.difference) : std::numeric_limits<double>::infinity();
    if (finite) peak = std::max(peak, other.peak);
  }
  double ratio() const { return difference == 0 ? 0 : difference / peak; }
};

/// Compares one slice across the slowest axis, so that no whole field is ever in memory.
Extremes compare_slice(const std::array<Component, 2>& runs, const std::vector<IndexPairs>& pairs,
                       const std::array<std::uint64_t, 2>& slice) {
  std::array<std::vector<double>, 2> values;
  std::array<std::vector<std::size_t>, 2> places;
  for (std::size_t run = 0; run < 2; ++run) {
    io::Extents start{slice[run]};
    io::Extents count{1};
    places[run] = {0};
    for (std::size_t axis = 1; axis < pairs.size(); ++axis) {
      start.push_back(pairs[axis].front()[run]);
      count.push_back(pairs[axis].back()[run] + 1 - start.back());
      std::vector<std::size_t> deeper;
      for (const std::size_t outer : places[run]) {
        for (const auto& pair : pairs[axis])
          deeper.push_back(outer * count.back() + pair[run] - start.back());
      }
      places[run] = deeper;
    }
    values[run] = runs[run].dataset.read(start, count);
  }
  const bool complex = runs[0].dataset.element().complex;
  const auto value = [&](std::size_t run, std::size_t n) {
    const std::size_t at = places[run][n];
    return complex ? std::complex(values[run].at(2 * at), values[run].at(2 * at + 1))
                   : std::complex(values[run][at]);
  };
  Extremes extremes;
  for (std::size_t n = 0; n < places[0].size(); ++n) {
    extremes.add({std::abs(value(0, n) - value(1, n)), std::abs(value(1, n))});
  }
  return extremes;
}

class Comparison {
 public:
  explicit Comparison(bool si) : si_(si) {}

  void add_dump(const Node& meshes, const Node& reference) {
    for (const std::string& name : meshes.children()) {
      if (!reference.has_child(name)) continue;
      const Node a = meshes.child(name);
      const Node b = reference.child(name);
      if (a.is_dataset()) {
        add(name, name, {{{a, a}, {b, b}}});
        continue;
      }
      for (const std::string& component : a.children()) {
        if (!b.has_child(component)) throw InputError("the two runs have different geometries");
        // E and B have the same unit, and share a peak.
        add(name == "E" || name == "B" ? "maxwell" : name, name,
            {{{a, a.child(component)}, {b, b.child(component)}}});
      }
    }
    ++dumps_;
  }

  /// The result goes to standard output alone, for scripts; its parts go to standard error.
  double report() const {
    if (by_solver_.empty()) {
      throw InputError(
          "the two runs share no field at any time and point; their meshes must line up");
    }
    double worst = 0;
    for (const auto& solver : by_solver_) worst = std::max(worst, solver.second.ratio());
    std::cerr << "Over " << dumps_ << " shared dump(s):\n";
    for (const auto& [name, extremes] : by_part_) {
      std::cerr << "  " << name << ": differs by " << scientific(extremes.ratio(), 3)
                << " of its peak " << extremes.peak << "\n";
    }
    std::cout << scientific(worst, 3) << "\n";
    return worst;
  }

 private:
  void add(const std::string& solver, const std::string& mesh,
           const std::array<Component, 2>& runs) {
    const std::vector<IndexPairs> pairs = shared_points(runs[0], runs[1]);
    if (std::any_of(pairs.begin(), pairs.end(),
                    [](const IndexPairs& axis) { return axis.empty(); }))
      return;
    const bool modes = runs[0].record.text("geometry") == "thetaMode";
    for (const auto& slice : pairs.front()) {
      const Extremes extremes = compare_slice(runs, pairs, slice);
      const double weight = si_ && mesh == "B" ? Units::light_speed : 1;
      by_solver_[solver].add({weight * extremes.difference, weight * extremes.peak});
      by_part_[modes ? text(mesh, ", mode ", (slice[0] + 1) / 2) : mesh].add(extremes);
    }
  }

  bool si_;
  std::map<std::string, Extremes> by_solver_;
  std::map<std::string, Extremes> by_part_;
  int dumps_ = 0;
};

}  // namespace

int compare(const CompareOptions& options, const mpi::Communicator& ranks) {
  if (ranks.rank() != 0) return 0;
  double difference = 0;
  try {
    const auto dumps = list_dumps(options.folder);
    const auto reference = list_dumps(options.reference);
    if (in_si(dumps.begin()->second) != in_si(reference.begin()->second))
      throw InputError("the two runs have different output conventions");
    Comparison comparison(in_si(dumps.begin()->second));
    for (const auto& [time, path] : dumps) {
      const auto match = reference.lower_bound(time * (1 - 1e-12));
      if (match != reference.end() && match->first <= time * (1 + 1e-12)) {
        comparison.add_dump(open_meshes(path), open_meshes(match->second));
      }
    }
    difference = comparison.report();
  } catch (const std::runtime_error& unreadable) {
    throw InputError(unreadable.what());
  }
  if (!options.tolerance || difference <= *options.tolerance) return 0;
  std::cerr << "The difference is above the tolerance " << *options.tolerance << ".\n";
  return exit_failure;
}

}  // namespace anechoic::app

#include <anechoic/apps/format_1/checkpoint_notes.hpp>
#include <anechoic/apps/output/checkpoints.hpp>
#include <anechoic/apps/output/results_folder.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <anechoic/apps/support/runtime.hpp>
#include <anechoic/apps/support/warnings.hpp>
#include <iomanip>
#include <nlohmann/json.hpp>
#include <set>

namespace anechoic::app {
namespace {

namespace fs = std::filesystem;
using Notes = nlohmann::json;

/// The settings that decide the fields. The length of a run, its output and its ranks may change.
Notes physics_of(const Settings& settings) {
  constexpr std::array<const char*, 10> free{
      "/dump/",     "/checkpoint/", "/constants/", "/grid/length/", "/output/",
      "/parallel/", "/probe/",      "/time/cfl",   "/time/end",     "/time/steps"};
  Notes physics = Notes::object();
  for (const auto& setting : settings.resolved) {
    const std::string& pointer = setting.first;
    const auto begins = [&](const char* prefix) { return pointer.rfind(prefix, 0) == 0; };
    if (std::any_of(free.begin(), free.end(), begins)) continue;
    const auto holds = [&](const char* key) { return pointer.find(key) != std::string::npos; };
    if (begins("/species/") && (holds("/dump") || holds("/scalars_filter") || holds("/file")))
      continue;
    std::visit([&](const auto& value) { physics[pointer] = value; }, setting.second);
  }
  return physics;
}

std::string key_of(const std::string& pointer) {
  std::string key;
  for (const std::string& part : split(pointer.substr(1), '/')) {
    key += std::isdigit(static_cast<unsigned char>(part[0])) != 0 ? "[" + part + "]"
                                                                  : (key.empty() ? "" : ".") + part;
  }
  return key;
}

/// Drops the window's start and stop where they have had no effect up to a time.
void drop_harmless(Notes& deck, Notes& stored, double time) {
  for (const char* pointer : {"/window/start", "/window/stop"}) {
    if (deck.value(pointer, HUGE_VAL) < time || stored.value(pointer, HUGE_VAL) < time) continue;
    deck.erase(pointer);
    stored.erase(pointer);
  }
}

std::vector<std::string> differences(const Notes& deck, const Notes& stored) {
  std::set<std::string> pointers;
  for (const Notes* side : {&deck, &stored}) {
    for (const auto& item : side->items()) pointers.insert(item.key());
  }
  std::vector<std::string> found;
  for (const std::string& pointer : pointers) {
    const Notes now = deck.value(pointer, Notes());
    const Notes then = stored.value(pointer, Notes());
    // Another mathematics library may round a formula differently.
    const bool close =
        now.is_number() && then.is_number() &&
        std::abs(now.get<double>() - then.get<double>()) <= 1e-14 * std::abs(then.get<double>());
    if (now == then || close) continue;
    const auto show = [](const Notes& value) {
      return value.is_null()     ? "absent"
             : value.is_number() ? exact(value.get<double>())
                                 : value.dump();
    };
    found.push_back(text(key_of(pointer), " is ", show(now), ", but was ", show(then)));
  }
  return found;
}

}  // namespace

FieldRole role_of(const io::StoredField& field) {
  if (field.name.find("_flux_") != std::string::npos) return FieldRole::flux_sum;
  return field.name.find("_rim_") != std::string::npos ? FieldRole::rim_energy
                                                       : FieldRole::physical;
}

void save_checkpoint(const RunContext& context, const Models& models, const fs::path& folder,
                     std::int64_t step) {
  const Settings& settings = context.settings;
  Notes notes{{"settings", physics_of(settings)},
              {"tuned", Notes::parse(saved_tuning(context.layers))}};
  notes["cfl"] = settings.time.cfl;
  notes["as_in_format_2"] = settings.format_2;
  format_1::write_rules(notes, settings.format_1, settings.plasma.has_value());
  const fs::path checkpoints = checkpoint_folder(folder);
  on_first_rank(context.ranks, [&] { fs::create_directories(checkpoints); });
  const auto extend = [&](const io::Node& file) {
    for (const auto& model : models) model->extend_checkpoint(file);
  };
  io::write_checkpoint(checkpoints / text("step_", std::setw(6), std::setfill('0'), step, ".h5"),
                       context.ranks, {step, notes.dump(), extend}, state_of(models));
  on_first_rank(context.ranks, [&] {
    auto files = numbered_files(checkpoints, "step");
    files.erase(files.upper_bound(step), files.end());
    for (; static_cast<std::int64_t>(files.size()) > settings.checkpoint.keep;
         files.erase(files.begin())) {
      fs::remove(files.begin()->second);
    }
    // A run that was killed may have left a checkpoint half written.
    for (const fs::directory_entry& entry : fs::directory_iterator(checkpoints)) {
      if (entry.path().extension() == ".part" && entry.path().stem().extension() == ".h5")
        fs::remove(entry.path());
    }
  });
}

Restart::Restart(const fs::path& folder, const mpi::Communicator& ranks)
    : folder_(folder), ranks_(ranks) {
  auto files = numbered_files(checkpoint_folder(folder), "step");
  if (files.empty()) files = numbered_files(folder, "step");
  for (auto file = files.rbegin(); file != files.rend(); ++file) {
    try {
      const io::CheckpointHeader header = io::read_checkpoint_header(file->second);
      if (!Notes::accept(header.notes))
        throw std::runtime_error("cannot read the notes of " + file->second.string());
      if (notes_.empty()) notes_ = header.notes;
      newest_first_.emplace_back(header.step, file->second);
    } catch (const std::runtime_error& error) {
      if (newest_first_.empty()) damage_.emplace_back(error.what());
    }
  }
  if (newest_first_.empty()) give_up();
}

Resumption Restart::resumption() const {
  const Notes notes = Notes::parse(notes_);
  return {format_1::read_rules(notes), notes.value("as_in_format_2", true),
          notes.at("settings").at("/time/dt"),
          notes.contains("cfl") ? std::optional(notes["cfl"].get<double>()) : std::nullopt};
}

void Restart::require_fit(const Settings& settings) const {
  Notes deck = physics_of(settings);
  Notes stored = Notes::parse(notes_).at("settings");
  format_1::drop_incomparable(deck, stored);
  drop_harmless(deck, stored, settings.time_at(newest_first_.front().first));
  std::vector<std::string> found = differences(deck, stored);
  if (settings.steps < newest_first_.front().first) {
    found.push_back(
        text("time.steps is ", settings.steps, ", but ", newest_first_.front().first, " are done"));
  }
  if (found.empty()) return;
  found.resize(std::min<std::size_t>(found.size(), 20));
  throw InputError(text("the deck does not fit ", newest_first_.front().second.string(),
                        "; restore these keys, or start a new run\n  ", join(found, "\n  ")));
}

void Restart::give_up() const {
  if (damage_.empty()) {
    throw InputError("--restart: " + folder_.string() +
                     " holds no checkpoint; name the output of a run that set checkpoint.every");
  }
  throw InputError(
      "--restart: every checkpoint is cut off or damaged; restore one from a copy, or start a new "
      "run\n  " +
      join(damage_, "\n  "));
}

std::string Restart::tuning() const { return Notes::parse(notes_).at("tuned").dump(); }

std::int64_t Restart::restore(const Models& models) {
  for (const auto& [step, path] : newest_first_) {
    try {
      std::vector<io::StoredField> fields = state_of(models);
      // The energy through the faces counts from the first checkpoint that has it.
      const io::Node stored = io::Node::open_file(path).child("fields");
      const auto uncounted = [&](const io::StoredField& field) {
        return role_of(field) != FieldRole::physical && !stored.has_child(field.name);
      };
      fields.erase(std::remove_if(fields.begin(), fields.end(), uncounted), fields.end());
      io::read_checkpoint(path, ranks_, fields);
      for (const auto& model : models) model->restore_extension(path, step);
    } catch (const std::runtime_error& error) {
      damage_.emplace_back(error.what());
      continue;
    }
    for (const std::string& why : damage_) {
      if (ranks_.rank() == 0) warn(text(why, "; going on from step ", step));
    }
    for (const auto& model : models) model->resume(step);
    return step;
  }
  give_up();
}

}  // namespace anechoic::app

// The command line.
#include <CLI/CLI.hpp>
#include <anechoic/apps/commands/commands.hpp>
#include <anechoic/apps/run/stop_signal.hpp>
#include <anechoic/apps/support/runtime.hpp>
#include <anechoic/perf/bench.hpp>
#include <anechoic/version.hpp>
#include <iostream>

namespace anechoic::app {
namespace {

int dispatch(int argc, char** argv) {
  CLI::App program("Maxwell and laser-envelope solvers whose boundaries do not echo.", "anechoic");
  program.set_version_flag("--version", version);
  program.require_subcommand(1);

  DeckOptions deck;
  std::vector<std::string> assignments;
  const auto deck_command = [&](const char* name, const char* description) {
    CLI::App* command = program.add_subcommand(name, description);
    command->add_option("deck", deck.path, "The TOML deck")->required();
    command->add_option("--set", assignments, "Override a key of the deck; KEY= removes it")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    return command;
  };

  RunOptions run_options;
  CLI::App* run_command = deck_command("run", "Run a deck");
  run_command
      ->add_option("--output", run_options.output,
                   "Where to write (default: output/<deck>, or that of --restart)")
      ->type_name("DIR");
  run_command
      ->add_option("--restart", run_options.restart, "Go on from the newest whole checkpoint there")
      ->type_name("DIR");
  run_command->add_flag("--overwrite", run_options.overwrite, "Replace earlier results there");

  CLI::App* check_command = deck_command("check", "Validate a deck and describe its run");

  std::string json;
  CLI::App* reflect_command = deck_command("reflect", "Predict what each layer reflects");
  reflect_command->add_option("--json", json, "Also write curves for plot")->type_name("FILE");

  CompareOptions compared;
  CLI::App* compare_command = program.add_subcommand(
      "compare", "Print the largest difference of two runs over the second's peak");
  compare_command->add_option("run", compared.folder, "The output of a run")->required();
  compare_command->add_option("reference", compared.reference, "The output of another")->required();
  compare_command->add_option("--tolerance", compared.tolerance, "Exit with status 1 above this")
      ->check(CLI::NonNegativeNumber);

  PlotOptions plotted;
  CLI::App* plot_command =
      program.add_subcommand("plot", "Draw runs, or the results of reflect or bench");
  plot_command->add_option("inputs", plotted.inputs, "Output folders or JSON files")->required();
  plot_command->add_option("--output", plotted.output, "The picture to write")->type_name("FILE");
  plot_command->add_option("--field", plotted.field, "Such as Ez or rho (default: the strongest)");
  plot_command
      ->add_option("--species", plotted.species, "Draw its spectrum, phase space and history")
      ->excludes("--field");
  plot_command->add_option("--step", plotted.step, "Draw this dump alone");

  CLI::App* export_command =
      program.add_subcommand("export", "Write a species of a dump as openPMD-beamphysics reads it");
  export_command->add_option("run", plotted.inputs, "An output folder")->required()->expected(1);
  export_command->add_option("--species", plotted.species, "The beam")->required();
  export_command->add_option("--step", plotted.step, "The dump (default: the last)");
  export_command
      ->add_option("--output", plotted.output, "The file to write (default: <run>/<species>.h5)")
      ->type_name("FILE");

  perf::BenchOptions measured;
  CLI::App* bench_command =
      program.add_subcommand("bench", "Measure throughput against the roofline");
  bench_command->add_option("--json", measured.json, "Write the results for plot")
      ->type_name("FILE");
  bench_command->add_option("--solver", measured.solvers, "Only these")
      ->transform(CLI::IsMember(perf::solver_names(), CLI::ignore_case));
  bench_command->add_option("--stencil", measured.stencil, "The solvers' stencil")
      ->transform(CLI::IsMember({"ndfx", "ckc", "lehe"}, CLI::ignore_case));
  bench_command->add_option("--precision", measured.precisions, "Only these")
      ->transform(CLI::IsMember({"double", "single"}, CLI::ignore_case));
  bench_command
      ->add_option("--scale", measured.scales, "Edge lengths, relative to the reference grids")
      ->capture_default_str()
      ->check(CLI::Range(0.01, 100.0));
  bench_command->add_option("--repeats", measured.repeats, "Timings of each case")
      ->capture_default_str()
      ->check(CLI::Range(1, 1000));
  bench_command->add_flag("--weak", measured.weak, "Lengthen x by the number of ranks and threads");
  bench_command->add_flag("!--no-meep", measured.meep, "Do not time Meep, even if it is installed");
  bench_command
      ->add_option("--smilei", measured.smilei, "Also time this Smilei on the plasmas of particles")
      ->type_name("PROGRAM")
      ->check(CLI::ExistingFile);

  CLI::App* selftest_command =
      program.add_subcommand("selftest", "Check this device against the host and against theory");
  program.add_subcommand("info", "Print the version, back end, device and libraries");

  try {
    program.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return program.exit(error) == 0 ? 0 : exit_bad_input;
  }
  plotted.exports = export_command->parsed();
  if (*plot_command || *export_command) return plot(plotted);
  if (*run_command) catch_stop_signals();
  return run_on_ranks([&](const mpi::Communicator& ranks) {
    for (const std::string& one : assignments) deck.overrides.push_back(parse_override(one));
    if (*run_command) return run(deck, run_options, ranks);
    if (*check_command) return check(deck, ranks);
    if (*reflect_command) return reflect(deck, json, ranks);
    if (*compare_command) return compare(compared, ranks);
    if (*bench_command) return perf::bench(measured, ranks);
    if (*selftest_command) return selftest(ranks);
    return info(ranks);
  });
}

}  // namespace
}  // namespace anechoic::app

int main(int argc, char** argv) {
  try {
    return anechoic::app::dispatch(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << "\n";
    return anechoic::app::exit_failure;
  }
}

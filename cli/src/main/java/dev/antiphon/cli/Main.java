package dev.antiphon.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.antiphon.cli.deploy.AnalystCommand;
import dev.antiphon.cli.deploy.BackupCommands;
import dev.antiphon.cli.deploy.DemoCommand;
import dev.antiphon.cli.deploy.DoctorCommand;
import dev.antiphon.cli.deploy.InitCommand;
import dev.antiphon.cli.deploy.KeygenCommand;
import dev.antiphon.cli.deploy.LogCommand;
import dev.antiphon.cli.deploy.NodeCommand;
import dev.antiphon.cli.deploy.OwnerCommands;
import dev.antiphon.cli.deploy.PolicyCommand;
import dev.antiphon.cli.deploy.QueryCommand;
import dev.antiphon.cli.deploy.ReleasesCommand;
import dev.antiphon.cli.deploy.ReloadCommand;
import dev.antiphon.cli.deploy.RosterCommand;
import dev.antiphon.cli.deploy.SchemaCommand;
import dev.antiphon.cli.deploy.ServerCommand;
import dev.antiphon.cli.deploy.StatusCommand;
import dev.antiphon.cli.deploy.SwitchCommands;
import dev.antiphon.cli.query.FileCommands;
import dev.antiphon.cli.query.FormulaCommands;
import dev.antiphon.cli.query.NoiseCommand;
import dev.antiphon.cli.query.PlanCommand;
import dev.antiphon.cli.query.SqlCommand;
import dev.antiphon.cli.simulate.AuditCommand;
import dev.antiphon.cli.simulate.SimulateCommand;
import dev.antiphon.cli.simulate.WorkerCommand;
import dev.antiphon.node.config.BuildInfo;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.UsageMessageSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The {@code antiphon} program. */
@Command(
    name = "antiphon",
    description = "Private statistics at a trusted curator's accuracy, with no trusted party.",
    synopsisSubcommandLabel = "COMMAND",
    commandListHeading = "",
    footerHeading = "%nExamples:%n",
    footer = {
      "  antiphon sum config/example.csv --column income --min 0 --max 250000 \\",
      "      --epsilon 1",
      "  antiphon plan --sensitivity 250000 --error95 100000",
      "",
      "antiphon COMMAND --help lists a command's flags. The exit code is 0 on success,",
      "1 if a round fails, and 2 for bad input."
    })
public final class Main implements Callable<Integer> {

  /** Every command by its name, in the order of the help. */
  private static final Map<String, Class<?>> COMMANDS = new LinkedHashMap<>();

  /** The heading of each group of commands in the help, by the group's first command. */
  private static final Map<String, String> HEADINGS = new HashMap<>();

  static {
    HEADINGS.put("demo", "To try it out, on made-up data or on one file");
    COMMANDS.put("demo", DemoCommand.class);
    COMMANDS.put("init", InitCommand.class);
    COMMANDS.put("sql", SqlCommand.class);
    COMMANDS.put("fit", FormulaCommands.FitCommand.class);
    COMMANDS.put("survival", FormulaCommands.SurvivalCommand.class);
    COMMANDS.put("sum", FileCommands.SumCommand.class);
    COMMANDS.put("mean", FileCommands.MeanCommand.class);
    COMMANDS.put("count", FileCommands.CountCommand.class);
    COMMANDS.put("histogram", FileCommands.HistogramCommand.class);
    COMMANDS.put("vector", FileCommands.VectorCommand.class);

    HEADINGS.put("schema", "For analysts, who ask a federation");
    COMMANDS.put("schema", SchemaCommand.class);
    COMMANDS.put("plan", PlanCommand.class);
    COMMANDS.put("query", QueryCommand.class);
    COMMANDS.put("releases", ReleasesCommand.class);

    HEADINGS.put("policy", "For data owners, who run a node");
    COMMANDS.put("policy", PolicyCommand.class);
    COMMANDS.put("node", NodeCommand.class);
    COMMANDS.put("reload", ReloadCommand.class);
    COMMANDS.put("log", LogCommand.class);
    COMMANDS.put("approve", OwnerCommands.Approve.class);
    COMMANDS.put("deny", OwnerCommands.Deny.class);
    COMMANDS.put("pause", OwnerCommands.Pause.class);
    COMMANDS.put("resume", OwnerCommands.Resume.class);

    HEADINGS.put("server", "For the server's operator");
    COMMANDS.put("server", ServerCommand.class);
    COMMANDS.put("analyst", AnalystCommand.class);

    HEADINGS.put("keygen", "For every party, to set up and keep running");
    COMMANDS.put("keygen", KeygenCommand.class);
    COMMANDS.put("roster", RosterCommand.class);
    COMMANDS.put("status", StatusCommand.class);
    COMMANDS.put("doctor", DoctorCommand.class);
    COMMANDS.put("accept", SwitchCommands.Accept.class);
    COMMANDS.put("switch", SwitchCommands.Switch.class);
    COMMANDS.put("backup", BackupCommands.Save.class);
    COMMANDS.put("restore", BackupCommands.Restore.class);

    HEADINGS.put("noise", "For researchers, who check the claims");
    COMMANDS.put("noise", NoiseCommand.class);
    COMMANDS.put("simulate", SimulateCommand.class);
    COMMANDS.put("worker", WorkerCommand.class);
    COMMANDS.put("audit", AuditCommand.class);
  }

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      description = "Show the version.")
  boolean version;

  private final PrintWriter out;

  private Main(PrintWriter out) {
    this.out = out;
  }

  /** Runs one command and exits with its code. */
  public static void main(String[] args) {
    // If Pekko's threads race to start SLF4J, it prints a warning.
    LoggerFactory.getILoggerFactory();

    System.exit(run(writer(FileDescriptor.out), writer(FileDescriptor.err), args));
  }

  /** Runs one command in this process, and returns its exit code. */
  public static int run(Writer output, Writer errors, String... args) {
    PrintWriter out = Terminal.guard(output);
    PrintWriter err = Terminal.guard(errors);
    try {
      refuseUndecodedArguments(args);
      String[] words = withHelpAsAFlag(FlagFiles.expand(args));
      int code = commandLine(needed(words), out, err).execute(words);
      return out.checkError() && code == 0
          ? Failures.report(new IOException("the output could not be written"), err)
          : code;
    } catch (RuntimeException | OutOfMemoryError e) {
      return Failures.report(e, err);
    } finally {
      out.flush();
      err.flush();
    }
  }

  /** Returns the model of every command, as shell completion needs it. */
  public static CommandLine commandLine() {
    return commandLine(
        COMMANDS.keySet(),
        Terminal.guard(writer(FileDescriptor.out)),
        Terminal.guard(writer(FileDescriptor.err)));
  }

  private static CommandLine commandLine(Set<String> names, PrintWriter out, PrintWriter err) {
    CommandLine line = new CommandLine(new Main(out));
    for (String name : names) {
      line.addSubcommand(name, COMMANDS.get(name));
    }
    line.getHelpSectionMap().put(UsageMessageSpec.SECTION_KEY_COMMAND_LIST, Main::groupedCommands);
    return line.setOut(out)
        .setErr(err)
        .setColorScheme(CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF))
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler((e, args) -> Failures.report(e, err))
        .setExecutionExceptionHandler((e, command, parsed) -> Failures.report(e, err));
  }

  /** Puts the headings into picocli's one table, so that all the groups line up. */
  private static String groupedCommands(CommandLine.Help help) {
    String list = help.commandList();
    for (Map.Entry<String, String> group : HEADINGS.entrySet()) {
      String heading = "%n%s:%n".formatted(group.getValue());
      list = list.replaceFirst("(?m)^(?=  " + group.getKey() + " )", heading);
    }
    return list;
  }

  @Override
  public Integer call() {
    if (!version) {
      commandLine(COMMANDS.keySet(), out, out).usage(out);
      return 0;
    }
    out.println("antiphon " + BuildInfo.version());
    return 0;
  }

  /** Building a command's model takes reflection, so only the one that is named gets built. */
  private static Set<String> needed(String[] args) {
    if (args.length == 0 || args[0].equals("--version")) {
      return Set.of();
    }
    return COMMANDS.containsKey(args[0]) ? Set.of(args[0]) : COMMANDS.keySet();
  }

  /** Reads {@code help COMMAND} as {@code COMMAND --help}. */
  private static String[] withHelpAsAFlag(String[] args) {
    return args.length > 0 && args[0].equals("help")
        ? Stream.concat(Stream.of(args).skip(1), Stream.of("--help")).toArray(String[]::new)
        : args;
  }

  /** A category that the JVM could not decode would silently match no row. */
  private static void refuseUndecodedArguments(String[] args) {
    for (String arg : args) {
      if (arg.indexOf('\uFFFD') >= 0) {
        throw new IllegalArgumentException(
            "the argument \""
                + arg
                + "\" is not text in this locale's encoding: set LC_ALL=C.UTF-8 and type it as"
                + " UTF-8");
      }
    }
  }

  private static Writer writer(FileDescriptor descriptor) {
    return new OutputStreamWriter(new FileOutputStream(descriptor), UTF_8);
  }
}

package dev.antiphon.node.config.internal;

import dev.antiphon.common.internal.EnumWords;
import dev.antiphon.node.input.DataFile;
import dev.antiphon.node.input.FileSettings;
import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.node.store.internal.Disk;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.Schema;
import dev.antiphon.protocol.round.Policy;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The contents of {@code node.conf}.
 *
 * @param common what every party has
 * @param data the user's file or database, with the policy's file settings
 * @param columns the columns on offer
 * @param limits the policy, but for its least collusion bound and its mode
 * @param written every setting of the policy that the file has, by its key
 * @param minUsers the fewest participants
 * @param minCollusion that bound, unless it is the roster's
 * @param security the weakest mode, unless it is the roster's
 * @param approvesEach whether each query waits for the owner
 */
public record NodeSettings(
    CommonSettings common,
    DataFile data,
    List<Column> columns,
    Policy limits,
    Map<String, String> written,
    int minUsers,
    Optional<Integer> minCollusion,
    Optional<Security> security,
    boolean approvesEach) {
  private static final Column SITE = new Column(SqlQuery.SITE, Column.Type.TEXT, false);
  private static final int LEAST_USERS = 2;
  private static final int MOST_USERS = 1_000_000;

  /** Reads a file, and refuses a key or a value that it does not know. */
  public static NodeSettings read(Path file) {
    Section root = Section.load(file, CommonSettings.keysAnd("data", "database", "policy"));
    Section policy =
        root.section(
            "policy",
            List.of(
                "columns",
                "budget",
                "gaussian-budget",
                "delta",
                "gaussian-account",
                "max-epsilon",
                "min-users",
                "min-collusion",
                "security",
                "approval",
                "by-site",
                "file",
                "person",
                "row-cap"));
    CommonSettings common = CommonSettings.read(root, file);
    Optional<String> site =
        policy.flag("by-site").filter(allowed -> allowed).map(allowed -> ownName(file));
    Schema schema = withSite(policy, ColumnSettings.read(policy), site);
    DataFile rows =
        DataSettings.read(
            root,
            file,
            ColumnSettings.withGapCodes(
                policy, fileSettings(policy.section("file", FileSettings.NAMES))));
    rows = site.isPresent() ? rows.withConstant(SITE, site.get()) : rows;
    int minUsers = policy.whole("min-users", LEAST_USERS, MOST_USERS).orElse(LEAST_USERS);
    return new NodeSettings(
        common,
        schema.person().isEmpty() ? rows : rows.allowingNoRows(),
        schema.columns().stream().map(ColumnSchema::column).toList(),
        limits(policy, schema).withMinUsers(minUsers),
        written(root),
        minUsers,
        policy.whole("min-collusion", 0, MOST_USERS),
        policy.parsed("security", word -> EnumWords.parse(Security.class, "it", word)),
        policy.parsed("approval", NodeSettings::isManual).orElse(false));
  }

  private static String ownName(Path file) {
    Path card = file.resolveSibling(FolderLayout.CARD);
    return JsonFile.parse(card, Disk.read(card), CardJson.class, "card", CardJson::name);
  }

  /** A site is offered as a column whose one key is the node's name. */
  private static Schema withSite(Section policy, Schema schema, Optional<String> site) {
    if (schema.column(SITE.name()).isPresent()) {
      throw policy.error(
          "columns", "cannot have one named " + SITE.name() + "; set policy.by-site");
    }
    return new Schema(
        Stream.concat(
                schema.columns().stream(),
                site.stream().map(name -> ColumnSchema.of(SITE).withKeys(List.of(name))))
            .toList(),
        schema.person());
  }

  private static boolean isManual(String approval) {
    if (!approval.equals("manual") && !approval.equals("automatic")) {
      throw new IllegalArgumentException("must be manual or automatic");
    }
    return approval.equals("manual");
  }

  /** Returns the whole policy, under a roster with this collusion bound and mode. */
  public Policy policy(int rosterCollusion, Security rosterSecurity) {
    return limits
        .withMinCollusion(minCollusion.orElse(rosterCollusion))
        .withSecurity(security.orElse(rosterSecurity));
  }

  private static Policy limits(Section section, Schema schema) {
    BigDecimal budget = section.decimal("budget").orElseThrow(() -> section.missing("budget"));
    Policy uncapped =
        withGaussianPart(section, section.checked("budget", () -> Policy.offering(schema, budget)));
    Optional<Integer> cap = section.whole("row-cap", 1, Integer.MAX_VALUE);
    if (cap.isPresent() && schema.person().isEmpty()) {
      throw section.error(
          "row-cap", "needs policy.person, since the row count is public otherwise");
    }
    Policy policy = cap.map(uncapped::withRowCap).orElse(uncapped);
    return section
        .decimal("max-epsilon")
        .map(most -> section.checked("max-epsilon", () -> policy.withMaxEpsilon(most)))
        .orElse(policy);
  }

  private static Policy withGaussianPart(Section section, Policy policy) {
    Optional<BigDecimal> part = section.decimal("gaussian-budget");
    if (part.isEmpty()) {
      for (String key : List.of("delta", "gaussian-account")) {
        if (section.find(key).isPresent()) {
          throw section.error(key, "needs policy.gaussian-budget");
        }
      }
      return policy;
    }
    Delta delta = section.parsed("delta", Delta::of).orElseThrow(() -> section.missing("delta"));
    int account = section.whole("gaussian-account", 1, Integer.MAX_VALUE).orElse(1);
    return section.checked(
        "gaussian-budget", () -> policy.withGaussianBudget(part.get(), delta, account));
  }

  private static Map<String, String> written(Section root) {
    Map<String, String> settings = new TreeMap<>();
    root.require("policy").describeIn(settings);
    return settings;
  }

  /** Returns the limits for the log, with this collusion bound and mode in force. */
  public String limitsInWords(int collusion, Security mode) {
    String part = written.get("policy.gaussian-budget");
    return "budget %s, max-epsilon %s, min-users %s, min-collusion %s, security %s, person %s, approval %s"
            .formatted(
                written.get("policy.budget"),
                written.getOrDefault("policy.max-epsilon", "none"),
                minUsers,
                collusion,
                EnumWords.of(mode),
                written.getOrDefault("policy.person", "none"),
                approvesEach ? "manual" : "automatic")
        + (part == null
            ? ""
            : ", gaussian-budget " + part + " at delta " + written.get("policy.delta"));
  }

  private static FileSettings fileSettings(Section section) {
    FileSettings settings = FileSettings.ofPolicy(Map.of());
    for (String name : FileSettings.NAMES) {
      FileSettings sofar = settings;
      settings = section.parsed(name, value -> sofar.with(name, value)).orElse(sofar);
    }
    return settings;
  }
}

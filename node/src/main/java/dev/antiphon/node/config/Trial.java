package dev.antiphon.node.config;

import dev.antiphon.node.cluster.internal.HostPort;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.input.DataFile;
import dev.antiphon.node.input.Dealer;
import dev.antiphon.node.store.internal.Disk;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.query.Column;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A whole federation on one machine, for trying things out. Every key and every row is in one
 * folder, so it protects nothing from that machine.
 */
public final class Trial {
  private static final int MAX_USERS = 100;
  private static final int MAX_RELAYED_USERS = 1000;
  private static final BigDecimal LEAST_BUDGET = new BigDecimal("0.0001");
  private static final BigDecimal MOST_BUDGET = new BigDecimal("1000000000");
  private static final BigDecimal MOST_GAUSSIAN = new BigDecimal("1000000");
  private static final int MAX_DIGITS = 30;

  private Trial() {}

  /**
   * Makes the folders {@code server}, {@code user-1} and so on, on free loopback ports, and deals
   * the rows out evenly. Each policy allows every column, any epsilon within the budget, the given
   * collusion bound, and two users or more. A failure leaves none of the folders behind.
   *
   * @param data a file that can be read more than once
   */
  public static RosterFile create(
      Path folder, int users, int collusion, DataFile data, BigDecimal budget) {
    return create(folder, users, collusion, data, budget, "");
  }

  /**
   * Makes a trial whose users protect people by this column, if it is not empty. Each person's rows
   * go to one user.
   */
  public static RosterFile create(
      Path folder, int users, int collusion, DataFile data, BigDecimal budget, String person) {
    return create(folder, users, collusion, data, budget, person, false);
  }

  /** Makes a trial in which, if {@code relayed}, every user only dials out to the server. */
  public static RosterFile create(
      Path folder,
      int users,
      int collusion,
      DataFile data,
      BigDecimal budget,
      String person,
      boolean relayed) {
    return create(folder, users, collusion, data, budget, person, relayed, Security.PASSIVE);
  }

  /** Makes a trial whose roster has this mode, which its queries use and its users demand. */
  public static RosterFile create(
      Path folder,
      int users,
      int collusion,
      DataFile data,
      BigDecimal budget,
      String person,
      boolean relayed,
      Security security) {
    return create(folder, users, collusion, data, budget, person, relayed, security, "");
  }

  /**
   * Makes a trial whose users set a part of their budget aside for Gaussian queries, with a delta.
   */
  public static RosterFile create(
      Path folder,
      int users,
      int collusion,
      DataFile data,
      BigDecimal budget,
      String person,
      boolean relayed,
      Security security,
      BigDecimal gaussianBudget,
      Delta delta) {
    if (gaussianBudget.compareTo(LEAST_BUDGET) < 0
        || gaussianBudget.compareTo(budget.min(MOST_GAUSSIAN)) > 0
        || gaussianBudget.precision() > MAX_DIGITS) {
      throw new IllegalArgumentException(
          "--gaussian-budget is a part of --budget: it must be from %s to that, and at most %s"
              .formatted(LEAST_BUDGET, MOST_GAUSSIAN));
    }
    return create(
        folder,
        users,
        collusion,
        data,
        budget,
        person,
        relayed,
        security,
        InitialConfig.gaussian(gaussianBudget, delta));
  }

  private static RosterFile create(
      Path folder,
      int users,
      int collusion,
      DataFile data,
      BigDecimal budget,
      String person,
      boolean relayed,
      Security security,
      String gaussian) {
    check(users, relayed ? MAX_RELAYED_USERS : MAX_USERS, collusion, budget);
    List<Path> folders =
        IntStream.rangeClosed(0, users)
            .mapToObj(party -> folder.resolve(new PartyId(party).toString()))
            .toList();
    for (Path party : folders) {
      if (Files.exists(party)) {
        throw new IllegalArgumentException(party + " exists; choose another folder");
      }
    }
    List<Column> columns = withPerson(Dealer.profile(data), person);
    try {
      folders.forEach(Disk::createFolder);
      long rows = deal(data, columns, person, folders.subList(1, folders.size()));
      return enrol(
          folders,
          InitialConfig.trialPolicy(
              columns,
              data.codeColumns(),
              InitialConfig.people(person, rows),
              budget,
              gaussian,
              collusion),
          collusion,
          relayed,
          security);
    } catch (RuntimeException e) {
      folders.forEach(party -> remove(party, e));
      throw e;
    }
  }

  private static void check(int users, int mostUsers, int collusion, BigDecimal budget) {
    if (users < 2 || users > mostUsers) {
      throw new IllegalArgumentException("--users must be from 2 to " + mostUsers);
    }
    if (collusion < 0 || collusion >= users) {
      throw new IllegalArgumentException(
          "--collusion must be from 0 to " + (users - 1) + " with " + users + " users");
    }
    if (budget.compareTo(LEAST_BUDGET) < 0
        || budget.compareTo(MOST_BUDGET) > 0
        || budget.precision() > MAX_DIGITS) {
      throw new IllegalArgumentException(
          "--budget must be from %s to %s, in at most %s digits"
              .formatted(LEAST_BUDGET, MOST_BUDGET, MAX_DIGITS));
    }
  }

  private static List<Column> withPerson(List<Column> columns, String person) {
    Predicate<Column> named = column -> Column.fold(column.name()).equals(Column.fold(person));
    if (!person.isEmpty() && columns.stream().noneMatch(named)) {
      throw new IllegalArgumentException(
          "--person: there is no column "
              + person
              + "; the columns are "
              + columns.stream().map(Column::name).collect(Collectors.joining(", ")));
    }
    return columns.stream()
        .map(
            column ->
                named.test(column) ? new Column(column.name(), Column.Type.TEXT, false) : column)
        .toList();
  }

  private static long deal(DataFile data, List<Column> columns, String person, List<Path> users) {
    List<Path> files = users.stream().map(user -> user.resolve(InitialConfig.DATA)).toList();
    try {
      long rows = Dealer.split(data, columns, person, files);
      for (Path file : files) {
        Disk.makePrivate(file);
      }
      return rows;
    } catch (IOException e) {
      throw Disk.failure("write", files.get(0), e);
    }
  }

  private static RosterFile enrol(
      List<Path> folders, String policy, int collusion, boolean relayed, Security security) {
    List<HostPort> ports = HostPort.freeOnLoopback(2 * folders.size());
    List<Card> cards = new ArrayList<>();
    for (int i = 0; i < folders.size(); i++) {
      cards.add(
          PartyFolder.create(
              folders.get(i),
              i == 0 ? Role.SERVER : Role.USER,
              new PartyId(i).toString(),
              relayed && i > 0 ? Optional.empty() : Optional.of(ports.get(2 * i)),
              ports.get(2 * i + 1),
              i == 0 ? "" : policy));
    }
    RosterFile roster = RosterFile.of(cards, collusion).withSecurity(security);
    folders.forEach(party -> roster.write(party.resolve(FolderLayout.ROSTER)));
    return roster;
  }

  private static void remove(Path folder, Exception cause) {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException e) {
      cause.addSuppressed(e);
    }
  }
}

package dev.antiphon.node.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import dev.antiphon.common.internal.EnumWords;
import dev.antiphon.common.internal.Sha256;
import dev.antiphon.node.config.internal.CardJson;
import dev.antiphon.node.config.internal.JsonFile;
import dev.antiphon.node.store.internal.Disk;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.party.Roster;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The cards of a federation with its collusion bound and its mode: the one file that every party
 * pins. The same cards give the same fingerprint in any order.
 */
public final class RosterFile {
  private static final Pattern DIGITS = Pattern.compile("[0-9]+");
  private static final Comparator<Card> ORDER =
      Comparator.comparing(Card::role)
          .thenComparing(card -> withNumbersAligned(card.name()))
          .thenComparing(Card::name);

  record Json(
      @JsonSetter(nulls = Nulls.FAIL) Integer collusion,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String security,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Integer edition,
      @JsonSetter(nulls = Nulls.FAIL, contentNulls = Nulls.FAIL) List<CardJson> parties) {}

  private final List<Card> cards;
  private final int collusion;
  private final Security security;
  private final int edition;
  private final Roster roster;

  private RosterFile(List<Card> unordered, int collusion, Security security, int edition) {
    if (edition < 1) {
      throw new IllegalArgumentException("a roster's edition counts from 1");
    }
    this.edition = edition;
    cards = unordered.stream().sorted(ORDER).toList();
    this.collusion = collusion;
    this.security = security;
    long servers = cards.stream().filter(card -> card.role() == Role.SERVER).count();
    if (servers != 1) {
      throw new IllegalArgumentException(
          "a roster needs exactly one card from keygen --server, and has " + servers);
    }
    roster = new Roster(cards.get(0).member(), cards.stream().skip(1).map(Card::member).toList());
    requireDistinct("address", card -> card.listens() ? card.address() : card);
    requireDistinct("TLS key", card -> card.certificate().getPublicKey());
    if (collusion < 0 || collusion >= roster.userCount()) {
      throw new IllegalArgumentException(
          "--collusion must be from 0 to "
              + (roster.userCount() - 1)
              + " with "
              + roster.userCount()
              + " users");
    }
  }

  /** Joins the server's card and the users', with a bound of all users but one. */
  public static RosterFile of(List<Card> cards) {
    return of(cards, cards.size() - 2);
  }

  /** Joins the server's card and the users', with this collusion bound. */
  public static RosterFile of(List<Card> cards, int collusion) {
    return new RosterFile(cards, collusion, Security.PASSIVE, 1);
  }

  /** Returns the same roster in this mode. It is passive unless set. */
  public RosterFile withSecurity(Security mode) {
    return new RosterFile(cards, collusion, Objects.requireNonNull(mode), edition);
  }

  /** Returns the same roster with this collusion bound. */
  public RosterFile withCollusion(int bound) {
    return new RosterFile(cards, bound, security, edition);
  }

  /**
   * Returns a roster of other cards that is as strong as this one. It keeps the mode and the bound,
   * and a bound of all users but one stays that.
   */
  public RosterFile withCards(List<Card> others) {
    int allButOne = others.size() - 2;
    return new RosterFile(
        others, holdsAgainstAll() ? allButOne : Math.min(collusion, allButOne), security, edition);
  }

  /**
   * Returns the next edition, {@link #withCards as strong} as this one. Its fingerprint differs
   * from every earlier edition's, even if the same cards come together again.
   *
   * @param added each takes the place of any card of its name, and a server's that of the server
   * @param removed the names of the parties that leave
   */
  public RosterFile next(List<Card> added, List<String> removed) {
    Map<String, Card> kept = byName();
    for (String name : removed) {
      if (kept.remove(name) == null) {
        throw new IllegalArgumentException(
            "the roster has no party " + name + "; it has " + String.join(", ", byName().keySet()));
      }
    }
    for (Card card : added) {
      kept.values()
          .removeIf(
              old ->
                  old.role() == card.role()
                      && (old.role() == Role.SERVER || old.name().equals(card.name())));
    }
    RosterFile next = withCards(Stream.concat(kept.values().stream(), added.stream()).toList());
    return new RosterFile(next.cards, next.collusion, security, edition + 1);
  }

  /** Says how it differs from an earlier roster, in a few words for each difference. */
  public List<String> changesFrom(RosterFile old) {
    List<String> changes = new ArrayList<>();
    Map<String, Card> before = old.byName();
    for (Card card : cards) {
      Card was = before.remove(card.name());
      if (was == null || was.role() != card.role()) {
        changes.add(card + " joins");
        continue;
      }
      if (!was.certificate().equals(card.certificate())
          || !Arrays.equals(was.member().publicKey(), card.member().publicKey())) {
        changes.add(card.name() + " has new keys");
      }
      if (!was.address().equals(card.address())) {
        changes.add(
            card.name() + (card.listens() ? " moves to " + card.address() : " now only dials out"));
      }
    }
    before.keySet().forEach(name -> changes.add(name + " leaves"));
    if (security != old.security) {
      changes.add(
          security == Security.ACTIVE
              ? "the mode rises from passive to active"
              : "WEAKER: the mode falls from active to passive");
    }
    if (collusion != old.collusion || holdsAgainstAll() != old.holdsAgainstAll()) {
      boolean weaker = collusion < old.collusion && !holdsAgainstAll();
      changes.add(
          "%sthe collusion bound goes from %s of %s users to %s of %s"
              .formatted(
                  weaker ? "WEAKER: " : "",
                  old.collusion,
                  old.roster.userCount(),
                  collusion,
                  roster.userCount()));
    }
    return changes;
  }

  private boolean holdsAgainstAll() {
    return collusion == roster.userCount() - 1;
  }

  private Map<String, Card> byName() {
    Map<String, Card> named = new LinkedHashMap<>();
    cards.forEach(card -> named.put(card.name(), card));
    return named;
  }

  /** Reads what {@link #write} wrote. */
  public static RosterFile read(Path file) {
    return JsonFile.parse(file, Disk.read(file), Json.class, "roster", RosterFile::checked);
  }

  /** Reads what {@link #toJson} returned. */
  public static RosterFile fromJson(String text) {
    return checked(JsonFile.parse(text, Json.class, "roster"));
  }

  private static RosterFile checked(Json json) {
    return new RosterFile(
        json.parties().stream().map(Card::new).toList(),
        json.collusion(),
        json.security() == null
            ? Security.PASSIVE
            : EnumWords.parse(Security.class, "security", json.security()),
        Objects.requireNonNullElse(json.edition(), 1));
  }

  /** Writes the roster, in place of any file of that name. */
  public void write(Path file) {
    Disk.replacePublic(file, toJson());
  }

  /** Returns the text of its file. */
  public String toJson() {
    String mode = security == Security.PASSIVE ? null : EnumWords.of(security);
    return JsonFile.format(
        new Json(
            collusion,
            mode,
            edition == 1 ? null : edition,
            cards.stream().map(Card::json).toList()));
  }

  /** Returns the server's card and then the users', so that a party's number is its index. */
  public List<Card> cards() {
    return cards;
  }

  /** Returns the bound that queries use, and that users demand, unless they say otherwise. */
  public int collusion() {
    return collusion;
  }

  /** Returns the mode that queries use, and that users demand, unless they say otherwise. */
  public Security security() {
    return security;
  }

  /** Returns the names and signing keys, for the state machines. */
  public Roster roster() {
    return roster;
  }

  /** Returns a SHA-256 digest of everything here, in groups of digits for people to compare. */
  public String fingerprint() {
    MessageDigest digest = Sha256.start();
    String mode = security == Security.PASSIVE ? "" : " " + EnumWords.of(security);
    String later = edition == 1 ? "" : " edition " + edition;
    digest.update(("antiphon roster 1\n" + collusion + mode + later + "\n").getBytes(UTF_8));
    cards.stream().map(Card::canonical).forEach(digest::update);
    byte[] hash = digest.digest();
    return HexFormat.of().formatHex(hash).replaceAll("(.{8})(?!$)", "$1-");
  }

  private void requireDistinct(String what, Function<Card, Object> field) {
    Map<Object, Card> seen = new HashMap<>();
    for (Card card : cards) {
      Card other = seen.put(field.apply(card), card);
      if (other != null) {
        throw new IllegalArgumentException(
            other.name() + " and " + card.name() + " have the same " + what);
      }
    }
  }

  /** Puts user-2 before user-10. */
  private static String withNumbersAligned(String name) {
    return DIGITS
        .matcher(name)
        .replaceAll(run -> "0".repeat(64 - run.group().length()) + run.group());
  }
}

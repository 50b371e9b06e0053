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
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Pattern;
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
      @JsonSetter(nulls = Nulls.FAIL, contentNulls = Nulls.FAIL) List<CardJson> parties) {}

  private final List<Card> cards;
  private final int collusion;
  private final Security security;
  private final Roster roster;

  private RosterFile(List<Card> unordered, int collusion, Security security) {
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
    return new RosterFile(cards, collusion, Security.PASSIVE);
  }

  /** Returns the same roster in this mode. It is passive unless set. */
  public RosterFile withSecurity(Security mode) {
    return new RosterFile(cards, collusion, Objects.requireNonNull(mode));
  }

  /** Reads what {@link #write} wrote. */
  public static RosterFile read(Path file) {
    return JsonFile.parse(
        file,
        Disk.read(file),
        Json.class,
        "roster",
        json ->
            new RosterFile(
                json.parties().stream().map(Card::new).toList(),
                json.collusion(),
                json.security() == null
                    ? Security.PASSIVE
                    : EnumWords.parse(Security.class, "security", json.security())));
  }

  /** Writes the roster, in place of any file of that name. */
  public void write(Path file) {
    String mode = security == Security.PASSIVE ? null : EnumWords.of(security);
    Disk.replacePublic(
        file, JsonFile.format(new Json(collusion, mode, cards.stream().map(Card::json).toList())));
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
    digest.update(("antiphon roster 1\n" + collusion + mode + "\n").getBytes(UTF_8));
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

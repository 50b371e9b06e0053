package dev.antiphon.node.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.antiphon.node.cluster.internal.HostPort;
import dev.antiphon.node.cluster.internal.TlsKey;
import dev.antiphon.node.config.internal.CardJson;
import dev.antiphon.node.config.internal.CommonSettings;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.config.internal.JsonFile;
import dev.antiphon.node.config.internal.Keys;
import dev.antiphon.node.store.internal.Disk;
import dev.antiphon.protocol.party.Member;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * What a party hands to the others: its role, name, address and public keys. It holds no secret,
 * and proves nothing until the parties have compared the fingerprint of the roster that has it.
 */
public final class Card {
  private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{M}\\p{N} .'_-]*");

  private final CardJson json;
  private final Role role;
  private final Member member;
  private final String address;
  private final X509Certificate certificate;

  Card(CardJson json) {
    this.json = json;
    role =
        Arrays.stream(Role.values())
            .filter(known -> known.toString().equals(json.role()))
            .findFirst()
            .orElseThrow(() -> new IllegalArgumentException("a card's role is server or user"));
    member = new Member(json.name(), json.signingKey());
    if (!NAME.matcher(json.name()).matches()) {
      throw new IllegalArgumentException(
          "a party's name starts with a letter or a digit, and may also have spaces and . ' _ -");
    }
    // The server's address is the one that every federation needs.
    boolean dialsOut = role == Role.USER && json.address().isEmpty();
    address = dialsOut ? "" : CommonSettings.dialable(json.address()).toString();
    certificate = TlsKey.parseCertificate(json.certificate());
  }

  static Card of(Role role, String name, Optional<HostPort> address, Keys keys) {
    return new Card(
        new CardJson(
            role.toString(),
            name,
            address.map(HostPort::toString).orElse(""),
            keys.identity().publicKey(),
            keys.tls().encodedCertificate()));
  }

  /** Reads a card's file, or the card in a party's folder. */
  public static Card read(Path path) {
    Path file = Files.isDirectory(path) ? path.resolve(FolderLayout.CARD) : path;
    return JsonFile.parse(file, Disk.read(file), CardJson.class, "card", Card::new);
  }

  /** Returns whether the party is the server or a user. */
  public Role role() {
    return role;
  }

  /** Returns the name that releases and logs use. */
  public String name() {
    return member.name();
  }

  /** Returns the advertised address, as {@code host:port}, or nothing if the party has none. */
  public String address() {
    return address;
  }

  /** Returns false for a user that has no address, and only dials out to the server. */
  public boolean listens() {
    return !address.isEmpty();
  }

  /** Returns the name and signing key, as the protocol knows them. */
  public Member member() {
    return member;
  }

  /** Returns the TLS certificate that the others pin. */
  public X509Certificate certificate() {
    return certificate;
  }

  CardJson json() {
    return json;
  }

  /** Returns every field, a line each. No field can hold a line break. */
  byte[] canonical() {
    HexFormat hex = HexFormat.of();
    return String.join(
            "\n",
            role.toString(),
            name(),
            address(),
            hex.formatHex(json.signingKey()),
            hex.formatHex(json.certificate()),
            "")
        .getBytes(UTF_8);
  }

  @Override
  public String toString() {
    return name() + " (" + role + (listens() ? " at " + address : " that only dials out") + ")";
  }
}

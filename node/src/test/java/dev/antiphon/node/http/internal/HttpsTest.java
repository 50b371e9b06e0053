package dev.antiphon.node.http.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.antiphon.node.cluster.internal.HostPort;
import dev.antiphon.node.config.Trial;
import dev.antiphon.node.config.internal.CommonSettings;
import dev.antiphon.node.deploy.Finding;
import dev.antiphon.node.deploy.Inspector;
import dev.antiphon.node.deploy.Node;
import dev.antiphon.node.http.ApiClient;
import dev.antiphon.node.input.DataFile;
import dev.antiphon.node.input.FileSettings;
import dev.antiphon.node.store.internal.Disk;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.HttpsURLConnection;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.bouncycastle.openssl.jcajce.JcaPKCS8Generator;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HttpsTest {
  @TempDir Path folder;

  private CommonSettings.Https selfSigned(String name, String address) throws Exception {
    return selfSigned(name, address, Instant.now().plusSeconds(3600));
  }

  private CommonSettings.Https selfSigned(String name, String address, Instant until)
      throws Exception {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
    generator.initialize(256);
    KeyPair keys = generator.generateKeyPair();
    X500Name subject = new X500Name("CN=" + name);
    Date end = Date.from(until);
    Object certificate =
        new JcaX509v3CertificateBuilder(
                subject, BigInteger.ONE, new Date(0), end, subject, keys.getPublic())
            .addExtension(
                Extension.subjectAlternativeName,
                false,
                new GeneralNames(new GeneralName(GeneralName.iPAddress, address)))
            .build(new JcaContentSignerBuilder("SHA256withECDSA").build(keys.getPrivate()));
    return new CommonSettings.Https(
        pem(name + ".pem", certificate),
        pem(name + ".key", new JcaPKCS8Generator(keys.getPrivate(), null)));
  }

  private Path pem(String name, Object content) throws Exception {
    StringWriter text = new StringWriter();
    try (JcaPEMWriter writer = new JcaPEMWriter(text)) {
      writer.writeObject(content);
    }
    Files.deleteIfExists(folder.resolve(name));
    Disk.createPrivate(folder.resolve(name), text.toString());
    return folder.resolve(name);
  }

  @Test
  void aClientBelievesOnlyATrustedCertificateForThatHostAndARenewalNeedsNoRestart()
      throws Exception {
    CommonSettings.Https files = selfSigned("hub", "192.0.2.1");
    HostPort bind = HostPort.freeOnLoopback(1).get(0);
    List<Route> routes = List.of(Route.own("GET", "/v1/x", call -> Reply.json(200, "{}")));
    HttpApi api =
        new HttpApi(bind, Optional.of(new HttpsKey(files)), "t", token -> Optional.empty(), routes);
    try (api) {
      ApiClient client = ApiClient.of(URI.create("https://" + bind), "t");
      assertThatThrownBy(() -> client.call("GET", "/v1/x", "")).hasMessageContaining("not trusted");
      assertThatThrownBy(() -> client.trusting(files.certificate()).call("GET", "/v1/x", ""))
          .hasMessageContaining("not trusted");

      selfSigned("hub", "127.0.0.1");
      Files.setLastModifiedTime(files.certificate(), FileTime.fromMillis(0));
      assertThat(client.trusting(files.certificate()).call("GET", "/v1/x", "")).isEqualTo("{}");
    }
  }

  @Test
  void wrongFilesAreNamed() throws Exception {
    CommonSettings.Https one = selfSigned("one", "127.0.0.1");
    Path other = selfSigned("other", "127.0.0.1").key();
    assertThatThrownBy(() -> new HttpsKey(new CommonSettings.Https(one.certificate(), other)))
        .hasMessageContaining("other.key is not the key");
    assertThatThrownBy(() -> new HttpsKey(new CommonSettings.Https(one.key(), one.key())))
        .hasMessageContaining("must hold certificates");
    assertThatThrownBy(
            () -> new HttpsKey(new CommonSettings.Https(one.certificate(), one.certificate())))
        .hasMessageContaining("must hold a private key");
  }

  @Test
  void oneFileMayHoldTheKeyAndAnExpiredCertificateIsCalledSo() throws Exception {
    Instant end = Instant.parse("2020-01-01T00:00:00Z");
    CommonSettings.Https files = selfSigned("hub", "127.0.0.1", end);
    Path both = folder.resolve("both.pem");
    Disk.createPrivate(both, Files.readString(files.key()) + Files.readString(files.certificate()));
    HttpsKey key = new HttpsKey(new CommonSettings.Https(both, both));
    assertThat(key.term().end()).isEqualTo(end);
    HostPort bind = HostPort.freeOnLoopback(1).get(0);
    HttpApi api = new HttpApi(bind, Optional.of(key), "t", token -> Optional.empty(), List.of());
    try (api) {
      ApiClient client = ApiClient.of(URI.create("https://" + bind), "t").trusting(both);
      assertThatThrownBy(() -> client.call("GET", "/v1/x", "")).hasMessageContaining("has expired");
    }
  }

  @Test
  void noticeComesTwoWeeksAheadOrInTheLastQuarter() {
    Instant start = Instant.EPOCH;
    CertificateTerm term = new CertificateTerm(start, start.plus(Duration.ofDays(90)));
    assertThat(term.warning(start.plus(Duration.ofDays(75)))).isEmpty();
    assertThat(term.warning(start.plus(Duration.ofDays(77))).orElseThrow())
        .contains("expires at 1970-04-01");
    assertThat(term.warning(start.plus(Duration.ofDays(91))).orElseThrow()).contains("expired at");
    CertificateTerm brief = new CertificateTerm(start, start.plus(Duration.ofDays(8)));
    assertThat(brief.warning(start.plus(Duration.ofDays(5)))).isEmpty();
    assertThat(brief.warning(start.plus(Duration.ofDays(7)))).isPresent();
  }

  @Test
  void anOwnerHearsOfAnExpiredCertificateFromTheDoctorAndTheMetrics() throws Exception {
    selfSigned("hub", "127.0.0.1", Instant.ofEpochSecond(1000));
    Path rows = Files.writeString(folder.resolve("in.csv"), "v\n1\n2\n");
    Trial.create(
        folder, 2, 1, DataFile.of(rows, FileSettings.defaults()), BigDecimal.ONE, "", true);
    Path ann = folder.resolve("user-1");
    Files.writeString(
        ann.resolve("node.conf"),
        "http { certificate = \"../hub.pem\", key = \"../hub.key\" }\n",
        StandardOpenOption.APPEND);
    Node node = Node.start(ann);
    try (node) {
      assertThat(Inspector.diagnose(ann))
          .anyMatch(
              finding ->
                  finding.level() == Finding.Level.FAILED
                      && finding.message().contains("certificate expired"));
      HttpsURLConnection scrape =
          (HttpsURLConnection)
              ApiClient.of(ann).address().resolve("/metrics").toURL().openConnection();
      ApiTrust.pinned(folder.resolve("hub.pem")).accept(scrape);
      assertThat(scrape.getInputStream())
          .asString(StandardCharsets.UTF_8)
          .contains("antiphon_https_certificate_expiry_timestamp_seconds 1000");
    }
  }
}

package dev.antiphon.node.cluster.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HttpProxyTest {
  @ParameterizedTest
  @CsvSource({
    "http://proxy:3128, proxy:3128, , ''",
    "Proxy:3128/, proxy:3128, , ''",
    "HTTP://proxy, proxy:80, , ''",
    "http://web_proxy:1, web_proxy:1, , ''",
    "http://[::1]:8080, [::1]:8080, , ''",
    "http://DOM%5Cann:a+b%25@c:d/@proxy:1, proxy:1, DOM\\ann, a+b%@c:d/"
  })
  void readsWhatOtherToolsTake(String url, String address, String user, String password) {
    HttpProxy proxy = HttpProxy.parse(url);
    assertThat(proxy).isEqualTo(new HttpProxy(proxy.address(), user, password));
    assertThat(proxy).hasToString(address);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"socks5://a:secret@p:1", "https://a:secret@p", "a:secret", "a:%secret@p", ""})
  void anErrorNeverQuotesThePassword(String url) {
    assertThatThrownBy(() -> HttpProxy.parse(url))
        .hasMessageContaining("http://HOST:PORT")
        .hasMessageNotContaining("secret")
        .hasNoCause();
  }

  @ParameterizedTest
  @CsvSource({
    "hub.example.org:443, '', true",
    "hub.example.org:443, 'x, ample.org,example.org:80', true",
    "hub.example.org:443, 'x, .Example.org', false",
    "hub.example.org:443, hub.example.org:443, false",
    "hub.example.org:443, *, false",
    "10.1.2.3:443, 'x,10.0.0.0/8', false",
    "10.1.2.3:443, 10.1.2.3:443, false",
    "10.128.0.1:443, '10.0.0.0/9,0.1,10.128.0.1/33,::/0,10.0.0.0/x', true",
    "[fd00::7]:443, FD00::/8, false",
    "[fd00::7]:443, fd00:0::7, false",
    "[fd00::7]:443, [fd00::7], false",
    "[fd00::7]:443, 'fd00::8,fe00::/8', true",
    "hub.example.org:443, example.org., false",
    "127.0.0.1:443, '', false"
  })
  void theEnvironmentHasExceptions(String server, String noProxy, boolean used) {
    Map<String, String> variables = Map.of("HTTPS_PROXY", "http://p:1", "no_proxy", noProxy);
    assertThat(HttpProxy.fromEnvironment(variables, HostPort.parse(server)).isPresent())
        .isEqualTo(used);
  }

  @Test
  void aWrongVariableIsNamed() {
    assertThatThrownBy(
            () -> HttpProxy.fromEnvironment(Map.of("https_proxy", "x://y"), HostPort.parse("a:1")))
        .hasMessageStartingWith("https_proxy is wrong");
  }
}

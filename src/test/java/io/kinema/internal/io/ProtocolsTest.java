package io.kinema.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProtocolsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
http://h/a    | ``           | ``    | http,https,tcp,tls,httpproxy,crypto,data |
https://h/a   | https        | ``    | crypto,httpproxy,https,tcp,tls           |
srtp://h      | srtp         | ``    | rtp,srtp,udp                             |
icecast://h/a | icecast      | ``    | http,httpproxy,icecast,tcp,tls           |
udp://h       | file         | ``    | none                                     |
udp://h       | ``           | https | udp                                      | https
http://h/a    | http         | https | crypto,http,httpproxy,tcp,tls            | https,tls
""")
  void confinesAUrl(String url, String allow, String deny, String whitelist, String blacklist) {
    NetworkPolicy policy =
        allow.isEmpty() ? NetworkPolicy.DEFAULT : NetworkPolicy.DEFAULT.allowing(allow);
    InputSpec input =
        InputSpec.of(InputSpec.Kind.URL, "a")
            .withUrl(url)
            .withPolicy(deny.isEmpty() ? policy : policy.denying(deny));

    assertThat(Protocols.confine(input).get("protocol_whitelist")).isEqualTo(whitelist);
    assertThat(Protocols.confine(input).get("protocol_blacklist")).isEqualTo(blacklist);
  }

  @ParameterizedTest
  @CsvSource({
    "a.mp4, file, false",
    "C:/a, file, false",
    "'a,b', file, false",
    "HTTP://h, http, true",
    "cache:http://h, cache, true",
    "'subfile,,start', subfile, false"
  })
  void readsTheScheme(String url, String scheme, boolean network) {
    assertThat(Protocols.scheme(url)).isEqualTo(scheme);
    assertThat(Protocols.isNetwork(url)).isEqualTo(network);
  }

  @Test
  void aPolicyDeniesBeforeItAllows() {
    NetworkPolicy policy = NetworkPolicy.DEFAULT.allowing("http", "ftp").denying("ftp");

    assertThat(Stream.of("http", "ftp", "udp").filter(policy::permits)).containsExactly("http");
    assertThat(NetworkPolicy.DEFAULT.allowing().permits("http")).isFalse();
    assertThatThrownBy(() -> policy.denying("a,b"))
        .hasMessageStartingWith("'a,b' is no protocol name");
  }
}

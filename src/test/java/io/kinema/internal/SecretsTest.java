package io.kinema.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SecretsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
plain text                         | plain text
http://host/a@b                    | http://host/a@b
see http://u:p@host:80/a now       | see http://***@host:80/a now
http://u:p@host                    | http://***@host
http://@host/a                     | http://***@host/a
http://u:p/w?d@host/a              | http://***@host/a
'https://host/a?k=v&token' failed  | 'https://host/a?k=***&***' failed
srt://host:9?passphrase=a/b        | srt://host:9?passphrase=***
RTMPS://host/app/key               | RTMPS://host/app/***
rtmp://host                        | rtmp://host
http://host/$1                     | http://host/$1
option decryption_key to value ab. | option decryption_key to value ***
option probesize to value ab.      | option probesize to value ab.
""")
  void hides(String text, String hidden) {
    assertThat(Secrets.hide(text)).isEqualTo(hidden);
  }
}

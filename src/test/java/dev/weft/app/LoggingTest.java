package dev.weft.app;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.Layout;
import org.apache.logging.log4j.core.LoggerContext;
import org.apache.logging.log4j.core.impl.Log4jLogEvent;
import org.apache.logging.log4j.message.SimpleMessage;
import org.junit.jupiter.api.Test;

class LoggingTest {
    @Test
    void usersTextCannotForgeALine() {
        Layout<?> layout = LoggerContext.getContext(false)
                .getConfiguration()
                .getAppender("err")
                .getLayout();
        var event = Log4jLogEvent.newBuilder()
                .setLevel(Level.WARN)
                .setLoggerName("dev.weft.Test")
                .setMessage(new SimpleMessage("ann\r\nERROR forged \033[2J\u2028${sys:user.home}"))
                .setThrown(new IllegalStateException("bo\nERROR forged"))
                .build();

        assertThat(layout.toSerializable(event).toString())
                .hasLineCount(1)
                .contains("ann", "${sys:user.home}", "bo ERROR forged")
                .doesNotContain("\033", "\u2028");
    }
}

package dev.weft.event.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weft.event.Event;
import dev.weft.event.file.table.ReadOptions;
import dev.weft.event.file.text.InputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which column is which. In the tables below, a slash ends a line. */
class ColumnsTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "From,To/ann,bo",
                "RECIPIENT , Sender/bo,ann",
                "user_id,friend_id/ann,bo",
                "user_id,follower_id/bo,ann",
                "user1,user2/ann,bo",
                "u,v/ann,bo",
                "#FromNodeId\tToNodeId/ann\tbo",
                ",Source (id),Target (id),Note/0,ann,bo,hello",
                "Mail from Ann to Bo/src,dst/ann,bo",
            })
    void knowsTheUsualNames(String text) {
        assertThat(read(text).links()).containsExactly("ann>bo:link");
    }

    @Test
    void aFieldsOwnNameBeatsItsSynonyms() {
        ReadResult reading = read("source,target,type,relation,score,weight/ann,bo,Directed,call,9,2");

        assertThat(reading.events())
                .containsExactly(Event.link("ann", "bo", "call").withWeight(2));
        assertThat(reading.inferred()).contains("\"type\" ignored");
    }

    @Test
    void joinsADateAndATimeOfDay() {
        assertThat(read("Date,Time,From,To/1970-01-02,1:00 AM,ann,bo").events())
                .containsExactly(Event.link("ann", "bo", "link").at(25 * 3_600_000));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ann bo                               | source,target
            a,b,follow/b,c,follow                | source,target,relation
            user1,user2/user3,user1              | source,target
            ann,bo,link/cy,di,link               | source,target,relation
            1 2 1600000000                       | source,target,timestamp
            1 2 1600000000 RT                    | source,target,timestamp,relation
            1,2,-4,1600000000.5                  | source,target,weight,timestamp
            1 2 0.5/2 3 1                        | source,target,weight
            2020-09-13,ann,bo                    | timestamp,source,target
            1600000001 1600000002                | source,target
            """)
    void withoutAHeaderTheValuesDecide(String text, String columns) {
        ReadResult reading = read(text);

        assertThat(reading.inferred()).contains("no header, columns " + columns);
        assertThat(reading.events()).hasSameSizeAs(text.split("/", -1));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1 2 3/2 3 1",
                "1600000000 ann bo",
                "ann admires bo/bo admires ann",
                "mentor,mentee/1,2",
                "Absender;Empfänger;Datum/ann;bo;13.09.2020",
                "source,weight/ann,2",
                "from,to,source/ann,bo,web",
                "from,to,sent_at,created_at/ann,bo,1,2",
            })
    void doubtIsRefusedWithTheFlagThatSettlesIt(String text) {
        assertThatThrownBy(() -> read(text)).isInstanceOf(InputException.class).hasMessageContaining("--columns");
    }

    @ParameterizedTest
    @ValueSource(strings = {"2,x,1,more", "mentee,note,mentor,n/2,x,1,more", "A title/source,n,target,m/2,x,1,more"})
    void givenColumnsWinWithOrWithoutAHeader(String text) {
        assertThat(read(text, "columns=target,_,source", "relation=helps").links())
                .containsExactly("1>2:helps");
    }

    @Test
    void theUserMaySayWhetherThereIsAHeader() {
        assertThat(read("from,to/ann,bo", "header=no").links()).containsExactly("from>to:link", "ann>bo:link");
        assertThat(read("mentor,mentee/ann,bo", "header=yes", "columns=source,target")
                        .links())
                .containsExactly("ann>bo:link");
        assertThatThrownBy(() -> read("not json", "header=yes")).isInstanceOf(InputException.class);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"columns=source,tagret", "columns=source,source", "columns=source", "dates=us", "zone=Mars"})
    void aBadOptionIsRefusedByName(String option) {
        assertThatThrownBy(() -> read("ann,bo", option)).hasMessageContaining("--" + option.replaceFirst("=.*", ""));
    }

    @Test
    void readsUsersAndPairs() throws IOException {
        List<QueryRow> rows = new ArrayList<>();
        List<BadRow> bad = new ArrayList<>();

        EventReader.readUsers(stream("Ann Lee"), ReadOptions.DEFAULTS, rows::add, bad::add);
        EventReader.readUsers(
                stream("relation,user\ncall,bo\n,cy"), ReadResult.options("relation=mail"), rows::add, bad::add);
        EventReader.readPairs(stream("1,2,3"), ReadOptions.DEFAULTS, rows::add, bad::add);

        assertThat(bad).isEmpty();
        assertThat(rows)
                .containsExactly(
                        new QueryRow("Ann Lee", "", null),
                        new QueryRow("bo", "", "call"),
                        new QueryRow("cy", "", "mail"),
                        new QueryRow("1", "2", "3"));
    }

    private static ReadResult read(String text, String... options) {
        return ReadResult.of(text.replace('/', '\n'), options);
    }

    private static InputStream stream(String text) {
        return new ByteArrayInputStream(text.getBytes(UTF_8));
    }
}

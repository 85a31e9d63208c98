package dev.weft.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** {@code schemas/openapi.yaml}, as something to hold routes and replies to. */
final class Contract {
    private static final String FILE = "schemas/openapi.yaml";
    private static final JsonNode DOCUMENT = read();
    private static final SchemaRegistry SCHEMAS = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);

    /** {@code scope} is empty for a route that needs no key. */
    record Operation(String method, String path, String scope) {
        String examplePath() {
            return path.replace("{version}", "1");
        }

        JsonNode described() {
            return DOCUMENT.get("paths").get(path).get(method.toLowerCase(Locale.ROOT));
        }

        List<String> queryParameters() {
            return described()
                    .path("parameters")
                    .valueStream()
                    .map(Contract::resolved)
                    .filter(parameter -> parameter.get("in").asText().equals("query"))
                    .map(parameter -> parameter.get("name").asText())
                    .toList();
        }

        /** The document's example of a success, as if a server had sent it. */
        Client.Reply example() {
            var success = described().get("responses").properties().iterator().next();
            var content = resolved(success.getValue())
                    .get("content")
                    .properties()
                    .iterator()
                    .next();
            JsonNode example = content.getValue().path("example");
            assertThat(example.isMissingNode()).as("%s has no example", this).isFalse();
            return Client.Reply.of(
                    Integer.parseInt(success.getKey()),
                    content.getKey(),
                    example.isTextual() ? example.asText() : example.toString());
        }

        boolean matches(String otherMethod, String otherPath) {
            return method.equals(otherMethod) && otherPath.matches(path.replace("{version}", "[^/]+"));
        }

        @Override
        public String toString() {
            return method + " " + path;
        }
    }

    private Contract() {}

    static List<Operation> operations() {
        List<Operation> all = new ArrayList<>();
        DOCUMENT.get("paths")
                .forEachEntry((path, methods) -> methods.forEachEntry((method, operation) -> all.add(new Operation(
                        method.toUpperCase(Locale.ROOT),
                        path,
                        operation.at("/security/0/key/0").asText()))));
        return all;
    }

    /** Fails unless the document allows this reply. Outside the documented operations, only errors are checked. */
    static void check(String method, String path, Client.Reply reply) {
        String pointer = reply.status() >= 400
                ? "/components/responses/Problem"
                : operations().stream()
                        .filter(operation -> operation.matches(method, path))
                        .map(operation -> "/paths/" + escape(operation.path()) + "/" + method.toLowerCase(Locale.ROOT)
                                + "/responses/" + reply.status())
                        .findFirst()
                        .orElse(null);
        if (pointer == null) {
            return;
        }
        JsonNode reference = DOCUMENT.at(pointer).path("$ref");
        String response = reference.isTextual() ? reference.asText().substring(1) : pointer;
        String content = response + "/content/" + escape(reply.mediaType());
        assertThat(DOCUMENT.at(content).isMissingNode())
                .as("%s lacks %s", FILE, content)
                .isFalse();
        if (DOCUMENT.at(content).has("schema")) {
            SchemaLocation schema = SchemaLocation.of("classpath:" + FILE + "#" + content + "/schema");
            assertThat(SCHEMAS.getSchema(schema).validate(reply.json()))
                    .as("%s %s answered %s", method, path, reply.text())
                    .isEmpty();
            assertThat(undeclared(List.of(DOCUMENT.at(content).get("schema")), reply.json(), ""))
                    .as("fields of %s %s that %s lacks", method, path, FILE)
                    .isEmpty();
        }
    }

    static JsonNode document() {
        return DOCUMENT;
    }

    /** The schemas themselves allow unknown fields, so that clients accept those of a later release. */
    private static List<String> undeclared(List<JsonNode> schemas, JsonNode value, String path) {
        List<JsonNode> parts = schemas.stream().flatMap(Contract::parts).toList();
        if (parts.stream().anyMatch(part -> part.has("additionalProperties") || part.has("$ref"))) {
            return List.of();
        }
        if (value.isArray()) {
            List<JsonNode> items =
                    parts.stream().map(part -> part.path("items")).toList();
            return value.valueStream()
                    .flatMap(item -> undeclared(items, item, path + "[]").stream())
                    .toList();
        }
        List<String> found = new ArrayList<>();
        value.forEachEntry((name, field) -> {
            List<JsonNode> declared = parts.stream()
                    .map(part -> part.path("properties").path(name))
                    .filter(JsonNode::isObject)
                    .toList();
            found.addAll(
                    declared.isEmpty() ? List.of(path + "." + name) : undeclared(declared, field, path + "." + name));
        });
        return found;
    }

    /** The schema and all that it is composed of. */
    private static Stream<JsonNode> parts(JsonNode schema) {
        JsonNode whole = resolved(schema);
        return Stream.concat(
                Stream.of(whole),
                Stream.of("allOf", "oneOf")
                        .flatMap(keyword -> whole.path(keyword).valueStream())
                        .flatMap(Contract::parts));
    }

    /** The node, or what it refers to in this document. */
    static JsonNode resolved(JsonNode node) {
        String reference = node.path("$ref").asText();
        return reference.startsWith("#") ? resolved(DOCUMENT.at(reference.substring(1))) : node;
    }

    private static String escape(String token) {
        return token.replace("/", "~1");
    }

    private static JsonNode read() {
        try {
            return new YAMLMapper().readTree(Contract.class.getResourceAsStream("/" + FILE));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

package dev.weft.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * The routes, parameters, fields and enumerated values that a service's OpenAPI document declares, one a line. How the
 * document arranges them, by references or by composition, makes no difference.
 */
final class OpenApiNames {
    private static final Set<String> METHODS = Set.of("get", "post", "put", "patch", "delete");

    private final JsonNode eventSchema;
    private final Set<String> names = new TreeSet<>();

    private OpenApiNames(JsonNode eventSchema) {
        this.eventSchema = eventSchema;
    }

    static Set<String> of(ServiceProcess service) throws IOException {
        JsonNode api = new YAMLMapper().readTree(service.text("GET /openapi.yaml", ""));
        OpenApiNames found = new OpenApiNames(service.get("/event.schema.json"));
        for (Map.Entry<String, JsonNode> path : api.get("paths").properties()) {
            for (Map.Entry<String, JsonNode> method : path.getValue().properties()) {
                if (METHODS.contains(method.getKey())) {
                    String route = method.getKey().toUpperCase(Locale.ROOT) + " " + path.getKey();
                    found.addOperation(route, new Element(api, method.getValue()));
                }
            }
        }
        return found.names;
    }

    private void addOperation(String route, Element operation) {
        names.add("route " + route);
        for (JsonNode declared : operation.node.path("parameters")) {
            for (Element parameter : expand(operation.with(declared))) {
                Element schema = parameter.child("schema");
                if (expand(schema).stream().anyMatch(part -> part.node.has("properties"))) {
                    // Each property of an object is a query parameter of its own.
                    addFields("parameter " + route + " ", schema);
                } else if (parameter.node.has("name")) {
                    String name = "parameter " + route + " ."
                            + parameter.node.get("name").asText();
                    names.add(name);
                    addFields(name, schema);
                }
            }
        }
        addContent("request " + route, operation.child("requestBody"));
        for (Map.Entry<String, JsonNode> reply :
                operation.node.path("responses").properties()) {
            addContent("reply " + route + " " + reply.getKey(), operation.with(reply.getValue()));
        }
    }

    private void addContent(String prefix, Element body) {
        for (Element part : expand(body)) {
            for (Map.Entry<String, JsonNode> type : part.node.path("content").properties()) {
                names.add(prefix + " " + type.getKey());
                addFields(prefix + " ", part.with(type.getValue().path("schema")));
            }
        }
    }

    private void addFields(String prefix, Element schema) {
        for (Element part : expand(schema)) {
            part.node.path("enum").forEach(value -> names.add(prefix + "=" + value.asText()));
            if (part.node.has("items")) {
                addFields(prefix + "[]", part.child("items"));
            }
            for (Map.Entry<String, JsonNode> field :
                    part.node.path("properties").properties()) {
                names.add(prefix + "." + field.getKey());
                addFields(prefix + "." + field.getKey(), part.with(field.getValue()));
            }
        }
    }

    /** The element, and all that it refers to or is composed of. */
    private List<Element> expand(Element element) {
        List<Element> parts = new ArrayList<>(List.of(element));
        if (element.node.has("$ref")) {
            String[] fileAndPointer = element.node.get("$ref").asText().split("#", 2);
            JsonNode document = fileAndPointer[0].isEmpty() ? element.document : eventSchema;
            parts.addAll(
                    expand(new Element(document, document.at(fileAndPointer.length > 1 ? fileAndPointer[1] : ""))));
        }
        for (String keyword : List.of("allOf", "anyOf", "oneOf")) {
            element.node.path(keyword).forEach(part -> parts.addAll(expand(element.with(part))));
        }
        return parts;
    }

    /** A node, with the document in which its references are resolved. */
    private record Element(JsonNode document, JsonNode node) {
        Element with(JsonNode other) {
            return new Element(document, other);
        }

        Element child(String name) {
            return with(node.path(name));
        }
    }
}

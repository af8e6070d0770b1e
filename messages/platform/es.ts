import type { Translation } from "../words.ts";
import type { m } from "./en.ts";

// Model-written.
export default {
  inUse: "Otros elementos aún hacen referencia a este. Cámbialos o elimínalos primero.",
  doesNotExist: "No existe: {what}.",
  tooManyAttempts: "Demasiados intentos. Vuelve a intentarlo en {wait}.",
  invalidJson: "La entrada no es JSON válido.",
  unavailable: "El servicio no está disponible en este momento. Vuelve a intentarlo enseguida.",
  internalError: "Algo ha fallado por nuestra parte.",
  hourlyLimitReached: "El límite es de {limit} {things} por hora. Vuelve a intentarlo más tarde.",
  limitReached: "El límite es de {limit} {things}.",
  thisProcedureStreams: "Este procedimiento emite un flujo. Llámalo con httpBatchStreamLink.",
  sendJson: "Envía la entrada como JSON, con Content-Type: application/json.",
  batchTooLarge: "Un lote puede tener como máximo {max} llamadas.",
  bodyTooLarge: "El cuerpo de la solicitud supera los {maxBytes} bytes.",
  crossSiteRefused: "No se aceptan solicitudes de otros sitios.",
  notValid: "Este valor no es válido.",
  valueTaken: "Eso ya está en uso.",
  combinationTaken: "Esa combinación ya está en uso.",
  alreadyExists: "Eso ya existe.",
  chooseFileAgain: "Gracias. Ahora vuelve a elegir el archivo.",
  fileTooLarge: "Ese archivo es demasiado grande. El límite es de {size}.",
  noSuchForm: "Esta página no tiene ese formulario.",
  notAForm: "Esa solicitud no era un formulario.",
  programOnSystem: "{program} en {system}",
  textTooLong: "Este texto es demasiado largo.",
  tooManyFiles: "Envía como máximo {max} archivos.",
  anAdministrator: "Un administrador, en tu nombre",
  unknownDevice: "Dispositivo desconocido",
  withReference: "{message} Referencia: {requestId}",
  useHttps: "Usa https:// en esta dirección.",
  keyNeedsEndpoint:
    "Esta ruta no admite claves de API. Una ruta que las admite figura en publicRoutes y llama a endpoint().",
  closedDuringStep:
    "{page} es la página de un paso obligatorio y llama a {procedure}, que está cerrado hasta completar el paso. Añade .meta(OPEN_DURING_STEPS) a ese procedimiento.",
  endpointHasNoScope:
    "Esta ruta no admite claves de API, porque no indica ningún permiso ni llama a un procedimiento que lo tenga.",
  needsWebSocket: "Esta dirección solo admite conexiones WebSocket.",
  orCopyThisLink: "O copia este enlace en tu navegador:",
} satisfies Translation<typeof m>;

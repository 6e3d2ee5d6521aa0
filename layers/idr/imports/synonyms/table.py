"""Lists synonyms in English, German, French, Spanish, Italian, Dutch and Portuguese.

Commas separate the phrases. Letter case, accents, punctuation and joining words do not count, and
"number" stands for any word of `NUMBER`. So "lot" also finds `N° de lot` and `Lotnummer`.
"""

NUMBER = "number, no, nr, n, num, nbr, nro, nummer, numero, code, codigo, codice, cod, kode"
JOINING = "of, the, or, and, for, in, auf, der, de, du, des, d, l, la, le, en, del, della, di, \
do, da, em, van"

# What an item is called where it has no title of its own.
LESSER_TITLES = "object name, generic name, abbreviated product name, short name, short title"

# Each field's usual names, in tiers. An earlier tier wins; two names of one tier are ambiguous.
FIELDS = {
    "identificationKey": (
        "identification key, key",
        "identifier, code",
        "slashtag, back half, short code",
        "id, sku, number",
        "item number, article number, product number, part number, variant sku, reference, "
        "artikelnummer, artikel nr, art nr, kennung, identifiant, code article, code produit, "
        "referencia, identificador, codigo, codigo de producto, codigo do produto, codice, "
        "codice articolo, identificativo, nummer, numero",
        "slug, keyword, alias, short url, short link, bitlink, digital link, gs1 digital link",
    ),
    "targetUrl": (
        "long url, destination url",
        "target url, url",
        "original url, redirect url, redirect to, new url, final url",
        "href, link, link url, target, link resource, destination, web page, website, page url, "
        "product url, uri",
        "urls, links, hyperlink, permalink, product link, external url, landing page, web address, "
        "web link, object url, ziel url, ziel, zieladresse, webseite, internetadresse, webadresse, "
        "produktlink, lien, liens, url cible, adresse web, site web, page web, enlace, vinculo, "
        "url de destino, sitio web, pagina web, direccion web, collegamento, sito web, indirizzo "
        "web, url di destinazione, koppeling, webadres, doel url, webpagina, ligacao, "
        "hiperligacao, endereco web",
    ),
    "title": (
        "title, link title",
        "product name, product title",
        "name, label",
        "titel, titre, titulo, titolo, page title",
        "item name, object title, bezeichnung, artikelbezeichnung, produktname, artikelname, nom, "
        "nom du produit, libelle, designation, nombre, nombre del producto, nome, nome prodotto, "
        "nome do produto, denominazione, denominacion, designacao, naam, productnaam, artikelnaam",
        "post title, dc title, dcterms title, primary title, main title, full title, title text, "
        "title content, title value, display title, display name, long name, item label, work "
        "title, artwork title, objekttitel, produkttitel",
        LESSER_TITLES,
    ),
    "namespace": ("namespace",),
    "identificationKeyType": ("identification key type, key type",),
    "qualifierPath": ("qualifier path, qualifiers",),
    "description": (
        "item description",
        "item title, location name, shipment name, returnable asset name, retunable asset name",
        "description",
        "product description, beschreibung, descripcion, descrizione, omschrijving, beschrijving, "
        "descricao",
    ),
    "linkType": (
        "link type",
        "type of link, linktyp, linkart, type de lien, tipo de enlace, tipo di link, tipo di "
        "collegamento, soort link, type link, tipo de ligacao, relation type",
    ),
    "hreflang": (
        "hreflang",
        "iana language",
        "language, lang, languages",
        "link language, page language, content language, sprache, sprachen, sprachcode, langue, "
        "langues, idioma, idiomas, lengua, lingua, lingue, taal, talen",
    ),
    "context": ("context",),
    "mimeType": ("mime type, media type, content type", "medientyp, type mime, tipo mime"),
    "active": (
        "active",
        "is active, link active, enabled, aktiv, aktiviert, actif, activo, activa, activado, "
        "attivo, attiva, abilitato, actief, ativo, ativa",
    ),
    "recordActive": ("record active",),
    "validFrom": (
        "valid from, gültig ab, gültig von, valable à partir du, valide du, válido desde, "
        "valido dal, geldig vanaf, válido a partir de",
    ),
    "validUntil": (
        "valid until, valid to, valid through, gültig bis, valable jusqu'au, valide jusqu'au, "
        "válido hasta, valido fino al, geldig tot, válido até",
    ),
    "fwqs": ("fwqs", "forward query string"),
    "defaultLinkType": (
        "default link type",
        "default link, default",
        "is default, standardlink, par defaut, predeterminado, por defecto, predefinito, "
        "standaardlink, predefinido",
    ),
    "defaultIanaLanguage": ("default iana language, default language",),
    "defaultContext": ("default context",),
    "defaultMimeType": ("default mime type",),
    "accessRole": ("access role",),
    "encryptionMethod": ("encryption method",),
    # Words too common to claim from a catalogue that happens to have them.
    "method": ("link method",),
    "rel": ("link rel",),
    "public": ("link public",),
}
# By shortcode, beside the shortcode itself and the scheme's title for it.
KEY_TYPES = {
    "gtin": "gtin, gtin8, gtin12, gtin13, gtin14, ean, ean8, ean13, ean14, upc, upc a, upc e, "
    "upc12, barcode, variant barcode, product barcode, gtin ean, ean gtin, ean upc, upc ean, "
    "product upc ean, gtin upc ean isbn, strichcode, code barres, code a barres, code barre, "
    "gencod, codigo de barras, codice a barre, streepjescode",
    "accession": "accession number, acc number, acno, object number, inventory number, inv number, "
    "museum number, registration number, inventarnummer, objektnummer, zugangsnummer, numero "
    "d'inventaire, numero d'objet, numero de inventario, inventario, numero de registro, numero "
    "de tombo, inventarisnummer, objectnummer",
    "call": "shelfmark, shelf mark, signatur, cote, signatura, segnatura, signatuur, cota",
    "sscc": "nve",
}
QUALIFIERS = {
    "lot": "lot, lots, batch, batch lot, lot batch, charge, chargen, losnummer, lote, lotto, "
    "partij, partita",
    "ser": "serial, sn, seriennummer, numero de serie, seriale, matricola, serienummer",
    "cpv": "cpv, product variant number",
    "glnx": "gln extension, gln extension component",
}

# A header's other words. A column that is ignored, and has one of these, is warned of.
LIKE_A_QUALIFIER = "lot, lots, batch, batches, charge, chargen, lote, lotes, lotto, lotti, partij, \
serial, serials, serien, seriale"
LIKE_A_VARIANT = "variant, variante, product variant"
LIKE_A_LANGUAGE = "language, languages, lang, sprache, langue, idioma, lingua, taal"
LIKE_A_COUNTRY = "country, market, region, land, markt, pays, marche, pais, mercado, paese, mercato"
LIKE_A_LINK_TYPE = "type, kind, typ, art, tipo, soort"
LIKE_A_SWITCH = "status, active, inactive, enabled, disabled, published, live, online, visible, \
hidden, archived, deleted, discontinued, retired, obsolete, expired, withdrawn, aktiv, inaktiv, \
gesperrt, geloscht, freigegeben, veroffentlicht, statut, actif, publie, estado, activo, publicado, \
stato, attivo, pubblicato, actief, gepubliceerd, ativo"
LOCALE = "locale"  # a language in a shop, and a place in a museum
PRODUCT_HANDLE = "handle, url handle"  # a shop gives the title only on a product's first row
STATEMENT = "is, has"  # as in "Is Highlight": yes or no, about the item and not its link
TITLE = "title, name, label, titel, bezeichnung, titre, nom, titulo, nombre, titolo, nome, naam"
# These say that a column holds URLs, and nothing about which.
URL_WORDS = "url, urls, uri, link, links, href, hyperlink, lien, liens, enlace, enlaces, \
collegamento, koppeling, ligacao, website, webseite, webpage"
PAGE = "page, pages, web, site, target, destination, landing, product, object, shop, version, pdf, \
info, information, seite, ziel, pagina, sitio, sito, produkt, produit, producto, prodotto, produto"
PICTURE = "image, images, img, picture, photo, thumbnail, logo, src, bild, foto, imagen, immagine, \
afbeelding, imagem"

YES = "y, yes, true, t, 1, 1.0, x, on, active, enabled, published, live, ja, j, wahr, aktiv, oui, \
o, vrai, actif, si, s, verdadero, activo, vero, attivo, waar, actief, sim, verdadeiro, ativo, ✓, ✔"
NO = "n, no, false, f, 0, 0.0, off, inactive, disabled, draft, archived, nein, falsch, inaktiv, \
non, faux, inactif, falso, inactivo, inattivo, nee, onwaar, inactief, nao, inativo, ✗, ✘"
# A spreadsheet reads these as its own yes and no, and may save them in another language.
BOOLEANS = "true, false, wahr, falsch, vrai, faux, verdadero, falso, vero, waar, onwaar, verdadeiro"
NOTHING = "null, (null), \\n, nil, none, nan, n/a, n.a., na, n/d, n.d., k.a., s/o, s/n, s.n., \
n.v.t., nvt, -, --, ---, –, —, ?, ??, ???, tbd, tbc, tba, unknown, undefined, (blank), (leer), \
keine, unbekannt, aucun, inconnu, ninguno, nessuno, geen, onbekend, nenhum"
EVERY = "*, all, any, all lots, all batches, alle, tous, todos, tutti"
DITTO = (
    "\", '', “, ”, „, 〃, -\"-, ditto, dito, idem, same, as above, same as above, s.o., wie oben"
)
TOTALS = "total, totals, subtotal, grand total, total general, sum, count, summe, gesamt, \
gesamtsumme, zwischensumme, ergebnis, gesamtergebnis, anzahl, somme, totaux, suma, totale, somma, \
totaal, eindtotaal, subtotaal, soma"
ERRORS = "#n/a, #ref!, #value!, #name?, #div/0!, #num!, #null!, #spill!, #calc!, #error!, #nv, \
#bezug!, #wert!, #zahl!, #valeur!, #nom?, #nombre!, #n/d, #¡ref!, #¡valor!, #¿nombre?, #rif!, \
#valore!, #nome?, #n/b, #verw!, #waarde!, #naam?, #valor!"
# As spreadsheets shorten them, and in full.
MONTHS = "jan, feb, mar, apr, may, jun, jul, aug, sep, sept, oct, nov, dec, mrz, mär, märz, mai, \
okt, dez, janv, févr, mars, avr, juin, juil, août, déc, ene, abr, ago, dic, gen, mag, giu, lug, \
set, ott, mrt, mei, fev, out, january, february, march, april, june, july, august, september, \
october, november, december"

# Beside each link type's own key, and its title in the vocabulary.
LINK_TYPES = {
    "gs1:pip": "product information page, product information, product info, produktseite, "
    "produktinformation, page produit, fiche produit, pagina de producto, ficha de producto, "
    "pagina prodotto, scheda prodotto, productpagina, pagina do produto",
    "gs1:instructions": "manual, user manual, user guide, instruction, instruction manual, "
    "instructions for use, anleitung, bedienungsanleitung, gebrauchsanweisung, handbuch, mode "
    "d'emploi, notice d'utilisation, manuel, instrucciones, istruzioni, manuale, handleiding, "
    "gebruiksaanwijzing, instrucoes",
    "gs1:recallStatus": "recall, recall notice, ruckruf, rappel, retirada, richiamo, "
    "terugroepactie, recolha",
    "gs1:safetyInfo": "safety data sheet, sds, msds, sicherheitsdatenblatt, sicherheitshinweise, "
    "securite, fiche de securite, seguridad, sicurezza, veiligheid, seguranca",
    "gs1:recipeInfo": "recipe, recipe website, rezept, rezepte, recette, recettes, receta, "
    "recetas, ricetta, ricette, recept, recepten, receita, receitas",
    "gs1:ingredientsInfo": "zutaten, ingredientes, ingredienti, ingredienten",
    "gs1:allergenInfo": "allergene, allergenes, alergenos, allergeni, allergenen, alergenios",
    "gs1:nutritionalInfo": "nutrition facts, nahrwerte, valeurs nutritionnelles, informacion "
    "nutricional, valori nutrizionali, voedingswaarde, informacao nutricional",
    "gs1:certificationInfo": "certificate, zertifikat, certificat, certificado, certificato, "
    "certificaat",
    "gs1:sustainabilityInfo": "recycling, sustainability and recycling, nachhaltigkeit, "
    "durabilite, sostenibilidad, sostenibilita, duurzaamheid, sustentabilidade",
    "gs1:traceability": "traceability information, ruckverfolgbarkeit, tracabilite, trazabilidad, "
    "tracciabilita, traceerbaarheid, rastreabilidade",
    "gs1:faqs": "faq, frequently asked questions",
    "gs1:hasRetailers": "retailers, stockists",
    "gs1:epil": "electronic patient information leaflet, beipackzettel, bijsluiter",
    "gs1:smpc": "summary of product characteristics",
    "gs1:quickStartGuide": "quick start, kurzanleitung",
    "gs1:registerProduct": "product registration",
    "gs1:promotion": "promo, aktion, promocion, promozione, promocao",
    "untp:dpp": "digital product passport, produktpass, passeport produit",
}

# By tag: ISO 639-2 codes, then names. Languages that objects bear and pages do not, such as
# Latin, have no name here: a column that holds them describes the collection.
LANGUAGES = {
    "en": "eng, english, englisch, anglais, ingles, inglese, engels",
    "de": "deu, ger, german, deutsch, allemand, aleman, tedesco, duits, alemao",
    "fr": "fra, fre, french, franzosisch, francais, frances, francese, frans",
    "es": "spa, esp, spanish, spanisch, espagnol, espanol, castellano, spagnolo, spaans, espanhol",
    "it": "ita, italian, italienisch, italien, italiano, italiaans",
    "nl": "nld, dut, dutch, niederlandisch, neerlandais, neerlandes, holandes, olandese, "
    "nederlands",
    "pt": "por, portuguese, portugiesisch, portugais, portugues, portoghese, portugees",
    "pl": "pol, polish, polnisch, polonais, polaco, polacco, pools, polones, polski",
    "sv": "swe, swedish, schwedisch, suedois, sueco, svedese, zweeds, svenska",
    "da": "dan, danish, danisch, danois, danes, danese, deens, dinamarques, dansk",
    "no": "nor, norwegian, norwegisch, norvegien, noruego, norvegese, noors, noruegues, norsk",
    "fi": "fin, finnish, finnisch, finnois, finlandes, finlandese, fins, suomi",
    "cs": "ces, cze, czech, tschechisch, tcheque, checo, ceco, tsjechisch, cestina",
    "el": "ell, gre, greek, griechisch, grec, griego, greco, grieks, grego, ελληνικά",
    "hu": "hun, hungarian, ungarisch, hongrois, hungaro, ungherese, hongaars, magyar",
    "ro": "ron, rum, romanian, rumanisch, roumain, rumano, rumeno, roemeens, romeno, romana",
    "ru": "rus, russian, russisch, russe, ruso, russo, русский",
    "uk": "ukr, ukrainian, ukrainisch, ukrainien, ucraniano, ucraino, oekraiens, українська",
    "tr": "tur, turkish, turkisch, turc, turco, turks, turkce",
    "ar": "ara, arabic, arabisch, arabe, arabo, العربية",
    "he": "heb, hebrew, hebraisch, hebreu, hebreo, ebraico, hebreeuws, hebraico, עברית",
    "zh": "zho, chi, chinese, chinesisch, chinois, chino, cinese, chinees, chines, mandarin, 中文",
    "ja": "jpn, japanese, japanisch, japonais, japones, giapponese, japans, 日本語",
    "ko": "kor, korean, koreanisch, coreen, coreano, koreaans, 한국어",
    "ca": "cat, catalan, katalanisch, catalano, catalaans, catalao, catala",
    "bg": "bul, bulgarian, bulgarisch, bulgare, bulgaro, bulgaars, български",
    "hr": "hrv, croatian, kroatisch, croate, croata, croato, hrvatski",
    "sk": "slk, slo, slovak, slowakisch, slovaque, eslovaco, slovacco, slowaaks, slovencina",
    "sl": "slv, slovenian, slovene, slowenisch, esloveno, sloveno, sloveens, slovenscina",
    **{"et": "est, estonian, eesti", "lv": "lav, latvian", "lt": "lit, lithuanian"},
    **{"sr": "srp, serbian", "ga": "gle, irish, gaeilge", "cy": "cym, wel, welsh, cymraeg"},
    **{"mt": "mlt, maltese", "is": "isl, ice, icelandic", "eu": "eus, baq, basque, euskara"},
    **{"gl": "glg, galician, galego", "nb": "nob, bokmal", "nn": "nno, nynorsk"},
    **{"hi": "hin, hindi", "bn": "ben, bengali", "ur": "urd, urdu", "ta": "tam, tamil"},
    **{"th": "tha, thai", "vi": "vie, vietnamese", "id": "ind, indonesian", "ms": "msa, malay"},
    **{"fa": "fas, per, persian, farsi", "sw": "swa, swahili", "af": "afr, afrikaans"},
    **{"mi": "mri, mao, maori", "tl": "tgl, tagalog", "sq": "sqi, alb, albanian", "la": "lat"},
    **{"bs": "bos, bosnian", "mk": "mkd, mac, macedonian", "lb": "ltz, luxembourgish"},
    **{"nl-BE": "flemish, vlaams", "fy": "fry, frisian, frysk"},
}
# What may stand beside a language, as in "French (Canada)".
VARIETIES = {
    "GB": "uk, british, united kingdom, great britain",
    "US": "usa, american, united states",
    "BR": "brazil, brasil, brazilian, brasileiro, bresil, brasilien",
    "CA": "canada, canadian, canadien, kanada",
    "CH": "switzerland, swiss, schweiz, suisse, svizzera",
    "BE": "belgium, belgian, belgique, belgie, belgien",
    **{"AT": "austria, osterreich", "AU": "australia", "MX": "mexico, mexican", "TW": "taiwan"},
    **{"DE": "germany, deutschland", "FR": "france", "ES": "spain, espana", "PT": "portugal"},
    **{"IT": "italy, italia", "NL": "netherlands, nederland", "CN": "china"},
    **{"Hans": "hans, simplified", "Hant": "hant, traditional"},
}
# In a header these are other words, far more often than they are languages.
NOT_LANGUAGES = "cat, per, mac, ind, est, lit, ice, lat, la, is, id"
# In a sheet these are countries far more often than languages, or are no language at all.
COUNTRY_CODES = "uk, be, ca, ch, se, br, si, us, gb, jp, cn, dk, cz, gr, kr, at, au, ua, mx, eu"

# The columns that a file of refused rows adds.
CAUSE, ORIGIN = "Why it was refused", "Where it was"
# Those that a report of link checks adds. They say what was found, and are never read back.
CHECK_COLUMNS = (
    "Check: state",
    "Check: reason",
    "Check: leads to",
    "Check: page title",
    "Check: at",
)

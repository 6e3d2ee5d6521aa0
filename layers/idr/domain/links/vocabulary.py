"""The link types that every scheme may use. The keys are GS1's, UNTP's and IANA's."""

from idr.gs1.scheme import GS1_URI as GS1_URI

UNTP_URI = "https://vocabulary.uncefact.org/untp/linkType#"

# key: (title, what the link leads to)
GS1 = {
    "activityIdeas": ("Things to do", "Games, crafts and other ways to enjoy the item"),
    "allergenInfo": ("Allergens", "Which allergens the item holds or may hold"),
    "appDownload": ("Get the app", "Where to install an app that goes with the item"),
    "backgroundInfo": ("Background", "The story and setting of the item"),
    "brandHomepageClinical": ("Brand site for clinicians", "The brand, as told to health workers"),
    "brandHomepagePatient": ("Brand site for patients", "The brand, as told to patients"),
    "careersInfo": ("Jobs", "Openings at the organisation"),
    "certificationInfo": ("Certificates", "Certificates held, and who issued them"),
    "consumerHandlingStorageInfo": ("Care and storage", "How to keep the item safely at home"),
    "defaultLink": ("Default link", "Where a scan goes when it asks for nothing in particular"),
    "defaultLinkMulti": ("Default variants", "The default in another language, format or context"),
    "eifu": ("Device instructions", "Regulated instructions for using a medical device"),
    "epcis": ("EPCIS events", "A store of supply chain events about the item"),
    "epil": ("Patient leaflet", "The leaflet of a medicine, in electronic form"),
    "eventsInfo": ("What's on", "Events held by or at the subject"),
    "faqs": ("Common questions", "Answers to what people often ask"),
    "handledBy": ("Another resolver", "The resolver that answers for this identifier"),
    "hasRetailers": ("Where to buy", "Shops that stock the item"),
    "homepage": ("Home page", "The front page of the organisation or place"),
    "ingredientsInfo": ("Ingredients", "What the item is made from"),
    "instructions": ("How to use it", "Assembly, use and upkeep"),
    "jws": ("Signature", "A JSON Web Signature over data about the item"),
    "leaveReview": ("Write a review", "A form for giving an opinion"),
    "locationInfo": ("Finding the place", "A map, an address or directions"),
    "logisticsInfo": ("Deliveries", "Docks, hours and rules for carriers"),
    "loyaltyProgram": ("Rewards", "A scheme that rewards regular customers"),
    "masterData": ("Item data", "Structured data for trading partners"),
    "menuInfo": ("Menu", "Food and drink on offer"),
    "nutritionalInfo": ("Nutrition", "Energy and nutrients per serving"),
    "openingHoursInfo": ("Opening hours", "When the place is open"),
    "paymentLink": ("Pay", "Where to make a payment"),
    "pip": ("Product page", "The main page about the item, for shoppers"),
    "productSustainabilityInfo": ("Product footprint", "The older name of sustainabilityInfo"),
    "promotion": ("Offer", "A current offer or competition"),
    "purchaseSuppliesOrAccessories": ("Refills and extras", "Where to buy what goes with the item"),
    "quickStartGuide": ("Getting started", "The first steps with the item"),
    "recallStatus": ("Recall check", "Whether the item has been recalled"),
    "recipeInfo": ("Recipes", "Dishes that use the item"),
    "registerProduct": ("Register it", "Where an owner records a purchase or starts a warranty"),
    "registryEntry": ("Register entry", "The subject's entry in an official register"),
    "relatedImage": ("Picture", "An image of the item or about it"),
    "relatedVideo": ("Video", "A film of the item or about it"),
    "review": ("Reviews", "What others think of the item"),
    "safetyInfo": ("Safety", "Hazards and precautions"),
    "scheduleTime": ("Book a time", "Where to make an appointment"),
    "serviceInfo": ("Servicing", "Maintenance and repair"),
    "smartLabel": ("SmartLabel", "The item's page in the SmartLabel programme"),
    "smpc": ("Medicine summary", "The summary of product characteristics, for prescribers"),
    "socialMedia": ("Social media", "An account to follow"),
    "statisticInfo": ("Statistics", "Figures about the subject"),
    "subscribe": ("Sign up", "Where to ask for news or regular deliveries"),
    "support": ("Help", "How to reach someone who can help"),
    "sustainabilityInfo": ("Sustainability", "Environmental and social impact, and recycling"),
    "traceability": ("Origin and journey", "Where the item came from and where it has been"),
    "tutorial": ("Lessons", "Step-by-step teaching"),
    "userAgreement": ("Terms of use", "What a user agrees to"),
    "verificationService": ("Verify", "A service that checks the item or its credentials"),
    "whatsInTheBox": ("Box contents", "Everything that the pack should hold"),
}
# Version 1.16 of GS1's vocabulary has two types more than the list above, which is also Pyx's.
GS1_ADDITIONS = {
    "dpp": ("Product passport", "The item's digital product passport"),
    "reportFound": ("Report it found", "Where to say that a lost item has been found"),
}
GS1 |= GS1_ADDITIONS

UNTP = {
    "cvc": ("Conformity vocabulary", "A catalogue of the criteria that claims are tested against"),
    "dcc": ("Conformity credential", "A signed assessment against a standard"),
    "dfr": ("Facility record", "A signed description of a farm, mine or factory"),
    "dia": ("Identity anchor", "A credential that ties an issuer to a register entry"),
    "dpp": ("Product passport", "A signed description of a product and its claims"),
    "dte": ("Traceability event", "A signed record of a step in the supply chain"),
    "idr": ("Secondary resolver", "A resolver that holds more links for the identifier"),
}

PREFIXES = {"gs1": GS1, "untp": UNTP}

# From IANA's Link Relation Types registry.
_IANA = """
about acl alternate amphtml api-catalog appendix apple-touch-icon apple-touch-startup-image
archives author blocked-by bookmark c2pa-manifest canonical chapter cite-as collection
compression-dictionary contents convertedfrom copyright create-form current deprecation describedby
describes disclosure dns-prefetch duplicate edit edit-form edit-media enclosure external first
geofeed glossary help hosts hub ice-server icon index intervalafter intervalbefore intervalcontains
intervaldisjoint intervalduring intervalequals intervalfinishedby intervalfinishes intervalin
intervalmeets intervalmetby intervaloverlappedby intervaloverlaps intervalstartedby intervalstarts
item last latest-version license linkset lrdd manifest mask-icon me media-feed memento micropub
modulepreload monitor monitor-group next next-archive nofollow noopener noreferrer opener
openid2.local_id openid2.provider original p3pv1 payment pingback preconnect predecessor-version
prefetch preload prerender prev prev-archive preview previous privacy-policy profile publication
related replies restconf ruleinput search section self service service-desc service-doc
service-meta sip-trunking-capability sponsored start status stylesheet subsection successor-version
sunset tag terms-of-service timegate timemap type ugc up version-history via webmention
working-copy working-copy-of
"""
IANA = frozenset(_IANA.split())


def prefixed(key: str) -> str:
    """Return a bare key with its prefix, such as `gs1:pip` for `pip`.

    Both vocabularies have `dpp`. UNTP's wins, because UNTP writes its types bare and GS1 does not.
    """
    return f"untp:{key}" if key in UNTP else f"gs1:{key}" if key in GS1 else key


def describe(entry: tuple[str, str]) -> dict[str, str]:
    """Return a vocabulary's entry as a `title` and a `description`."""
    return {"title": entry[0], "description": entry[1] + "."}


def by_prefix() -> dict[str, dict[str, dict[str, str]]]:
    """Return the title and description of every GS1 and UNTP type, by prefix and key."""
    return {
        prefix: {key: describe(entry) for key, entry in sorted(entries.items())}
        for prefix, entries in PREFIXES.items()
    }
